#include "support/solving.hpp"

#include <bvplab/lambda_problem.hpp>
#include <bvplab/samples.hpp>

namespace {

using bvplab::make_problem;

const auto zero_at_both_ends = [](const auto& at, auto& g) {
    g[0] = at(0)[0];
    g[1] = at(1)[0];
};

TEST(Lambdas, MixedOrdersAnUnknownAndAnInteriorCondition) {
    const auto bvp = make_problem(
        {.interval = {0, 2}, .functions = {{"y", 3}, {"v", 1}}, .unknowns = {{"p", 0.8}}},
        [](double /*x*/, const auto& z, auto& f) {
            f[0] = -z[4] * z[1];
            f[1] = z[0] * z[3];
        },
        [](const auto& at, auto& g) {
            g[0] = at(0)[0];
            g[1] = at(0)[1] - 1;
            g[2] = at(0)[2];
            g[3] = at(1)[0] - std::sin(1);
            g[4] = log(at(2)[3]) + std::cos(2);
        });
    const bvplab::Result result = solve(*bvp, {.tolerance = 1e-10});
    ASSERT_TRUE(result.solved()) << result.message;
    EXPECT_NEAR(result.solution.unknowns()[0], 1, 1e-10);
    EXPECT_NEAR(result.solution(0.7, 1), std::exp(-std::cos(0.7)), 1e-9);
    EXPECT_NEAR(result.solution(0.7, 0, 3), -std::cos(0.7), 1e-7);
    EXPECT_THROW(void(result.solution(2.1)), std::out_of_range);
}

TEST(Lambdas, NamedTermsAndEveryFunctionHaveTheirDerivatives) {
    const auto bvp = make_problem(
        {.interval = {0, 1}, .functions = {{"y", 2}}},
        [](double x, const auto& z, auto& f) {
            const auto k = 1 + 2 * z[0] * z[0];
            auto q = (z[0] + 1.0) * (z[1] - 2.0) / k;
            q += z[0] > 0 ? pow(z[0], z[1]) + pow(2.0, z[0]) + pow(q, 2) : 0.0;
            q -= abs(q) + sqrt(k) + exp(-k) + log(k) + log10(k) + max(z[0], z[1]) + min(z[0], 1.0);
            f[0] = q + x * sin(k) * cos(z[1]) + tan(z[0]) + asin(z[0]) - acos(z[1]) + atan(k) + atan2(z[0], z[1]) +
                   sinh(k) + cosh(z[1]) + tanh(k) + erf(z[0]) + erfc(z[1]);
        },
        zero_at_both_ends);
    bvplab::Samples samples(*bvp, std::array{0.4});
    for (std::size_t state = 0; state < 2; ++state) {
        const auto moved_by = [&](double step) {
            samples.z(0, 0) = 0.3;
            samples.z(1, 0) = 0.6;
            samples.z(state, 0) += step;
            samples.evaluate_with_jacobian();
            return samples.f(0, 0);
        };
        const double difference = (moved_by(1e-6) - moved_by(-1e-6)) / 2e-6;
        moved_by(0);
        EXPECT_NEAR(samples.jacobian(state, 0), difference, 1e-7);
    }
}

TEST(Library, AWholeNumberSetsAParameter) { EXPECT_EQ(bvplab::load_problem("rod", {{"L", 3}})->right(), 3); }

TEST(Library, AFamilyWithoutAProblemIsRefused) {
    EXPECT_THROW(void(bvplab::solve_by_continuation([](double) { return nullptr; }, 1, 2)), bvplab::InputError);
}

TEST(Lambdas, AJumpIsFoundBySampling) {
    const auto bvp = make_problem(
        {.interval = {0, 1}, .functions = {{"y", 2}}},
        [](double x, const auto& /*z*/, auto& f) { f[0] = x > 0.3 && x < 0.301 ? -1000.0 : 0.0; }, zero_at_both_ends);
    EXPECT_NEAR(solve(*bvp).solution(0.2), 0.2 * (1 - 0.3005), 1e-7);
}

TEST(Lambdas, AnEigenproblem) {
    const auto string = make_problem(
        {.interval = {0, 1}, .functions = {{"y", 2}}, .unknowns = {{"omega"}}, .eigenvalue_power = 2},
        [](double /*x*/, const auto& z, auto& f) { f[0] = -z[2] * z[0]; }, zero_at_both_ends);
    EXPECT_NEAR(eigenvalues(*string, 3).eigenvalues.at(2), 3 * pi, 1e-6);
}

TEST(Lambdas, MistakesAreNamed) {
    const auto free = [](double /*x*/, const auto& /*z*/, auto& f) { f[0] = 0.0; };
    const auto with_order = [&](std::size_t order) {
        return [=] { return make_problem({.interval = {0, 1}, .functions = {{"y", order}}}, free, zero_at_both_ends); };
    };
    EXPECT_THAT(with_order(3), testing::ThrowsMessage<bvplab::InputError>(HasSubstr("g[2] is not set")));
    EXPECT_THAT(with_order(1), testing::ThrowsMessage<bvplab::InputError>(HasSubstr("past g[0]")));
}

}  // namespace

// What the framework offers to the author of a method.
#include "support/solving.hpp"

#include <bvplab/lambda_problem.hpp>
#include <bvplab/registry.hpp>
#include <bvplab/samples.hpp>

namespace {

using testing::DoubleNear;
using testing::ElementsAre;

TEST(ForMethods, ElementsAreExactlyThePiecewisePolynomial) {
    const auto bvp = problem("0, 1", "y''", "y(0); y(1)");
    const bvplab::Mesh mesh({0, 1e-6, 1});
    const auto line = bvplab::Solution::from_elements(*bvp, mesh, std::vector{0.0, 1.0, 3.0});
    EXPECT_NEAR(line(0.5 + 5e-7), 2, 1e-14);
    EXPECT_NEAR(line(5e-7, 0, 1), 1e6, 1e-8);
    const auto bowl = bvplab::Solution::from_elements(*bvp, bvplab::Mesh({0, 1}), std::vector{0.0, 0.25, 1.0}, 2);
    EXPECT_NEAR(bowl(0.3), 0.09, 1e-15);
}

TEST(ForMethods, ASolutionMayHaveAnyDegree) {
    const auto bvp = problem("0, 1", "y''", "y(0); y(1)");
    std::vector<double> fractions;
    std::vector<double> values;
    for (int j = 0; j <= 200; ++j) {
        fractions.push_back(std::pow(std::sin(pi * j / 400), 2));
        values.push_back(std::sin(200 * fractions.back()));
    }
    const auto wave = bvplab::Solution::from_samples(*bvp, bvplab::Mesh({0, 1}), fractions, values);
    EXPECT_NEAR(wave(0.377), std::sin(200 * 0.377), 1e-11);
    EXPECT_NEAR(wave(0.377, 0, 1), 200 * std::cos(200 * 0.377), 1e-8);
}

TEST(ForMethods, TheConservativeFormHasTheCoefficientsAsWritten) {
    const auto bvp = problem("0, 2", "-(exp(x)*u')' + a*x*u' + 5*u = x^2", "u(0); u(2)", "[parameters]\na = 3");
    const auto form = conservative_form(*bvp, std::vector{2.0}).value_or(bvplab::ConservativeForm());
    EXPECT_THAT(form.k, ElementsAre(DoubleNear(std::exp(2), 1e-13)));
    EXPECT_THAT(form.b, ElementsAre(DoubleNear(6, 1e-13)));
    EXPECT_THAT(form.c, ElementsAre(DoubleNear(5, 1e-13)));
    EXPECT_THAT(form.f, ElementsAre(DoubleNear(4, 1e-13)));
    EXPECT_EQ(bvp->parameter("a"), 3);
    EXPECT_EQ(bvp->parameter("b"), std::nullopt);
    EXPECT_FALSE(conservative_form(*problem("0, 1", "u'' = u^2", "u(0); u(1)"), std::vector{0.5}));
}

std::unique_ptr<bvplab::Problem> lambda_with(std::vector<bvplab::Dependence> sparsity) {
    return bvplab::make_problem(
        {.interval = {0, 1}, .functions = {{"y", 2}}, .sparsity = std::move(sparsity)},
        [](double /*x*/, const auto& z, auto& f) { f[0] = z[0]; },
        [](const auto& at, auto& g) {
            g[0] = at(0)[0];
            g[1] = at(1)[0] - std::sinh(1);
        });
}

TEST(ForMethods, ALambdaStatesItsSparsityAndIsHeldToIt) {
    bvplab::Registry registry = bvplab::Registry::standard();
    registry.load(BUILD_FOLDER "/released");
    const bvplab::Result result = solve(*lambda_with({{0, 0}}), {.discretization = "numerov", .registry = &registry});
    ASSERT_TRUE(result.solved()) << result.message;
    EXPECT_NEAR(result.solution(0.5), std::sinh(0.5), 1e-6);
    EXPECT_THAT([] { lambda_with({{0, 1}}); }, testing::ThrowsMessage<bvplab::InputError>(HasSubstr("lacks {0, 0}")));
}

class Halves final : public bvplab::MeshFamily {
public:
    [[nodiscard]] std::vector<double> nodes(const bvplab::Problem& /*problem*/,
                                            std::size_t /*intervals*/) const override {
        return {0, 0.5, 1};
    }
};

TEST(ForMethods, AUsersPluginReplacesTheBundledOneOfItsName) {
    bvplab::Registry registry = bvplab::Registry::standard();
    registry.add(bvplab::make_plugin<Halves>({"graded", ""}));
    const auto bvp = problem("0, 1", "y''", "y(0); y(1) = 1");
    EXPECT_EQ(solve(*bvp, {.intervals = 2, .registry = &registry, .mesh = "graded"}).mesh[1], 0.5);
    EXPECT_EQ(solve(*bvp, {.intervals = 2, .registry = &registry.bundled(), .mesh = "graded"}).mesh[1], 0.25);
    EXPECT_THROW(registry.add(bvplab::make_plugin<Halves>({"graded", ""})), bvplab::InputError);
}

}  // namespace

#include "support/solving.hpp"

#include <boost/math/special_functions/airy.hpp>
#include <boost/math/special_functions/bessel.hpp>

#include <random>

namespace {

using bvplab::Spectrum;

std::unique_ptr<bvplab::Problem> scalar_eigenproblem(const std::string& interval, const std::string& equation,
                                                     const std::string& conditions) {
    return problem(interval, equation, conditions, "eigenvalue = 'E'");
}

void expect_spectrum(const bvplab::Problem& bvp, std::size_t count, const std::function<double(int)>& exact) {
    const Spectrum found = eigenvalues(bvp, count, {.tolerance = 1e-10, .values_only = true});
    ASSERT_TRUE(found.solved()) << found.message;
    EXPECT_EQ(found.method.discretization, "perturbation");
    EXPECT_THAT(found.eigenfunctions, testing::IsEmpty());
    ASSERT_EQ(found.eigenvalues.size(), count);
    for (int n = 1; n <= static_cast<int>(count); ++n) {
        const double size = std::max(std::abs(exact(n)), (exact(6) - exact(1)) / 6);
        EXPECT_NEAR(found.eigenvalues[static_cast<std::size_t>(n - 1)], exact(n), 1e-10 * size) << "number " << n;
    }
}

TEST(Perturbation, Potentials) {
    expect_spectrum(*scalar_eigenproblem("-20, 20", "-y'' + x^2*y = E*y", "y(-20); y(20)"), 100,
                    [](int n) { return 2 * n - 1; });
    expect_spectrum(*scalar_eigenproblem("0, 60", "-y'' + x*y = E*y", "y(0); y'(60)"), 30,
                    [](int n) { return -boost::math::airy_ai_zero<double>(n); });
}

TEST(Perturbation, WeightsAndConvectionUpToTheThousandthEigenvalue) {
    expect_spectrum(*scalar_eigenproblem("1, 50", "-(x^2*y')' = E*y", "y(1); y(50)"), 1000,
                    [](int n) { return 0.25 + std::pow(n * pi / std::log(50), 2); });
    expect_spectrum(*scalar_eigenproblem("0, 1", "-y'' + 200*y' = E*y", "y'(0); y'(1)"), 20,
                    [](int n) { return n == 1 ? 0 : 1e4 + std::pow((n - 1) * pi, 2); });
}

TEST(Perturbation, SingularEndsOnEitherSide) {
    const auto bessel = [](int n) { return std::pow(boost::math::cyl_bessel_j_zero(2.5, n), 2); };
    expect_spectrum(*scalar_eigenproblem("0, 1", "-y'' + 6/x^2*y = E*y", "y(0); y(1)"), 20, bessel);
    expect_spectrum(*scalar_eigenproblem("2, 3", "-y'' + 6/(3 - x)^2*y = E*y", "y(2); y(3)"), 20, bessel);
    expect_spectrum(*scalar_eigenproblem("0, 600", "-y'' - 2/x*y = E*y", "y(0); y(600)"), 8,
                    [](int n) { return -1.0 / n / n; });
}

TEST(Perturbation, AStateBoundToAnEndLiesFarBelowTheRest) {
    const Spectrum found = eigenvalues(*scalar_eigenproblem("0, 1", "-y'' = E*y", "y'(0) + 1e4*y(0); y(1)"), 2,
                                       {.discretization = "perturbation", .values_only = true});
    ASSERT_TRUE(found.solved()) << found.message;
    EXPECT_NEAR(found.eigenvalues[0], -1e8, 1e-3);
    EXPECT_NEAR(std::tan(std::sqrt(found.eigenvalues[1])) / std::sqrt(found.eigenvalues[1]), 1e-4, 1e-7);
}

TEST(Perturbation, AgreesWithCollocationOnJumpsNarrowWellsAndMixedConditions) {
    std::mt19937 random(17);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the cases are to be the same each time
    const auto any = [&](double from, double to) { return std::uniform_real_distribution(from, to)(random); };
    for (int trial = 0; trial < 6; ++trial) {
        const std::string equation = fmt::format(
            "-(exp({}*x)*y')' + ({}*cos({}*x) - {}*exp(-((x - {})/{})^2))*y = E*if(x < {}, 1 + x, {})*y", any(-2, 2),
            any(0, 500), any(0, 20), any(0, 2e4), any(0, 1), any(0.001, 0.01), any(0, 1), any(0.1, 9));
        SCOPED_TRACE(equation);
        const auto bvp = scalar_eigenproblem("0, 1", equation,
                                             fmt::format("y'(0) = {}*y(0); y'(1) = {}*y(1)", any(-9, 9), any(-9, 9)));
        const Spectrum ours = eigenvalues(*bvp, 8, {.tolerance = 1e-8, .discretization = "perturbation"});
        const Spectrum other = eigenvalues(*bvp, 8, {.tolerance = 1e-8, .discretization = "collocation"});
        ASSERT_TRUE(ours.solved() && other.solved()) << ours.message << other.message;
        for (std::size_t i = 0; i < 8; ++i) {
            EXPECT_NEAR(ours.eigenvalues[i], other.eigenvalues[i],
                        1e-8 * (other.eigenvalues[7] - other.eigenvalues[0]));
            EXPECT_NEAR(ours.eigenfunctions[i](0.4), other.eigenfunctions[i](0.4), 1e-6);
        }
    }
}

TEST(Perturbation, SaysWhatItCannotTakeAndTheDefaultThenIsCollocation) {
    const auto expect_refusal = [](const bvplab::Problem& bvp, const char* words) {
        const Spectrum named = eigenvalues(bvp, 2, {.discretization = "perturbation"});
        EXPECT_EQ(named.status, bvplab::Status::not_applicable);
        EXPECT_THAT(named.message, HasSubstr(words));
        const Spectrum unnamed = eigenvalues(bvp, 2, {.values_only = true});
        EXPECT_EQ(unnamed.method.discretization, "collocation");
        EXPECT_EQ(unnamed.eigenvalues.size(), 2);
        EXPECT_THAT(unnamed.eigenfunctions, testing::IsEmpty());
    };
    expect_refusal(*bvplab::load_problem("clamped-beam"), "second order");
    expect_refusal(*bvplab::load_problem("meissner-ring"), "each end");
    expect_refusal(*bvplab::load_problem("drum"), "singular end");
    expect_refusal(*scalar_eigenproblem("0, 1", "-y'' = E*y", "y(0); y'(1) = E*y(1)"), "without the eigenvalue");
    EXPECT_THAT(
        eigenvalues(*bvplab::load_problem("paine"), 2, {.intervals = 9, .discretization = "perturbation"}).message,
        HasSubstr("its own mesh"));
    EXPECT_THAT(solve(*bvplab::load_problem("rod"), {.discretization = "perturbation"}).message,
                HasSubstr("only eigenvalues"));
}

}  // namespace

#include "support/known_answers.hpp"

namespace {

using bvplab::Spectrum;

std::unique_ptr<bvplab::Problem> eigenproblem(const std::string& interval, const std::string& equations,
                                              const std::string& conditions) {
    return problem(interval, equations, conditions, "eigenvalue = \"lambda\"");
}

void expect_spectrum(const bvplab::Problem& bvp, const std::vector<double>& expected,
                     const bvplab::SolveOptions& options = {.tolerance = 1e-9}) {
    const Spectrum spectrum = eigenvalues(bvp, expected.size(), options);
    ASSERT_TRUE(spectrum.solved()) << spectrum.message;
    for (std::size_t i = 0; i < expected.size(); ++i) {
        EXPECT_NEAR(spectrum.eigenvalues[i], expected[i], options.tolerance * std::max(1.0, std::abs(expected[i])))
            << "number " << i + 1;
        EXPECT_LE(spectrum.error_estimates[i], options.tolerance);
    }
}

TEST(Eigenvalues, TheCatalogueMeetsItsReferences) {
    for (const std::string& file : bvplab::catalogue_files()) {
        const auto bvp = bvplab::load_problem(file);
        SCOPED_TRACE(file);
        if (bvp->shape().eigenvalue_power > 0 && !notes_of(*bvp)->reference_constants.empty())
            expect_known_eigenvalues(*bvp, 20, {.tolerance = 1e-10});
    }
}

TEST(Eigenvalues, HighIndices) {
    std::vector<double> expected;
    for (int n = 1; n <= 60; ++n) expected.push_back(n * pi / 6);
    expect_spectrum(*bvplab::load_problem("standing-wave"), expected);
}

TEST(Eigenvalues, ZeroAndMultipleOnesWithEachMethod) {
    const auto ring = eigenproblem("0, \"2*pi\"", "-y'' = lambda*y", "y(0) = y(2*pi); y'(0) = y'(2*pi)");
    expect_spectrum(*ring, {0, 1, 1, 4, 4, 9});
    for (const char* method : {"fd", "shooting", "collocation:scheme=lobatto"})
        expect_spectrum(*ring, {0, 1, 1}, {.tolerance = 1e-4, .discretization = method});
    expect_spectrum(*eigenproblem("0, \"pi\"", "-y'' = lambda^2*y", "y'(0) = 0; y'(pi) = 0"), {0, 1, 2});
    expect_spectrum(*eigenproblem("0, \"pi\"", "-u'' = lambda*u; -v'' = lambda*v; -w'' = lambda*w",
                                  "u(0); u(pi); v(0); v(pi); w(0); w(pi)"),
                    {1, 1, 1, 4, 4, 4, 9});
}

TEST(Eigenvalues, FunctionsOfADoubleOneAreOrthonormal) {
    const Spectrum spectrum =
        eigenvalues(*eigenproblem("0, 1", "-y'' = lambda*y", "y(0) = y(1); y'(0) = y'(1)"), 3, {.tolerance = 1e-9});
    for (const std::size_t other : {1, 2}) {
        double product = 0;
        for (int i = 0; i < 16; ++i)
            product += spectrum.eigenfunctions[1](i / 16.0) * spectrum.eigenfunctions[other](i / 16.0) / 16;
        EXPECT_NEAR(product, other == 1 ? 1 : 0, 1e-8);
    }
}

TEST(Eigenvalues, NoneIsMissedFarBelowTheOthers) {
    const auto bound_to_the_end =
        eigenvalues(*eigenproblem("0, 1", "-y'' = lambda*y", "y'(0) = -5000*y(0); y(1) = 0"), 2);
    ASSERT_TRUE(bound_to_the_end.solved()) << bound_to_the_end.message;
    EXPECT_NEAR(bound_to_the_end.eigenvalues[0], -25e6, 25);
    // Poeschl and Teller's well holds the levels -(2 k)^2 and -k^2.
    expect_spectrum(*eigenproblem("0, 1", "-y'' - 6e6*sech(1000*(x - 0.3))^2*y = lambda*y", "y(0); y(1)"),
                    {-4e6, -1e6});
    expect_spectrum(*eigenproblem("-40, 40", "-y'' + (x^2 - 1000)*y = lambda*y", "y(-40); y(40)"), {-999, -997, -995});
}

TEST(Eigenvalues, SingularEnds) {
    expect_spectrum(*eigenproblem("0, 200", "-y'' + (2/x^2 - 2/x)*y = lambda*y", "y(0); y(200)"),
                    {-1.0 / 4, -1.0 / 9, -1.0 / 16});
    expect_spectrum(*eigenproblem("0, \"pi\"", "-(sin(x)*y')' = lambda*sin(x)*y", "y'(0); y'(pi)"), {0, 2, 6, 12});
}

TEST(Eigenvalues, DoNotDependOnUnits) {
    const Spectrum spectrum = eigenvalues(*eigenproblem("0, 1e-9", "-6e-39*y'' = lambda*y", "y(0); y(1e-9)"), 2);
    EXPECT_NEAR(spectrum.eigenvalues.at(1) / (6e-21 * 4 * pi * pi), 1, 1e-6);
}

TEST(Eigenvalues, CentralDifferencesGiveTheirKnownSpectrum) {
    const Spectrum spectrum = eigenvalues(*eigenproblem("0, 1", "-y'' = lambda*y", "y(0); y(1)"), 4,
                                          {.intervals = 5, .discretization = "fd"});
    for (int n = 1; n <= 4; ++n)
        EXPECT_NEAR(spectrum.eigenvalues.at(n - 1), std::pow(10 * std::sin(n * pi / 10), 2), 1e-10);
    EXPECT_THAT(
        eigenvalues(*bvplab::load_problem("standing-wave"), 5, {.intervals = 5, .discretization = "fd"}).message,
        HasSubstr("only 4"));
}

TEST(Eigenvalues, ShootingConvergesOnTheMeshThatItNames) {
    const auto beam = eigenproblem("0, \"pi\"", "y'''' = lambda*y", "y(0); y''(0); y(pi); y''(pi)");
    const auto error_on = [&](std::size_t intervals, const char* method) {
        const Spectrum spectrum = eigenvalues(*beam, 1, {.intervals = intervals, .discretization = method});
        EXPECT_EQ(spectrum.intervals, intervals);
        return std::abs(spectrum.eigenvalues.at(0) - 1);
    };
    EXPECT_NEAR(std::log2(error_on(20, "shooting:integrator=rk4") / error_on(40, "shooting:integrator=rk4")), 4, 0.1);
    EXPECT_LT(error_on(10, "shooting:integrator=euler"), 0.5);
}

TEST(Eigenvalues, ConditionsAtOneEndLeaveNone) {
    EXPECT_FALSE(eigenvalues(*eigenproblem("0, 1", "-y'' = lambda*y", "y(0); y'(0)"), 6).solved());
}

TEST(Eigenvalues, WhatHasNoLowestRealOnesIsRefused) {
    EXPECT_THAT(eigenvalues(*eigenproblem("0, 1", "-y'' + 3*y' = lambda*y", "y(0) = y(1); y'(0) = y'(1)"), 3).message,
                HasSubstr("complex"));
    EXPECT_THAT(eigenvalues(*eigenproblem("0, 1", "y' = lambda*y", "y(0) = y(1)"), 3).message, HasSubstr("complex"));
    EXPECT_THAT(eigenvalues(*eigenproblem("0, 1", "-y'' - 20*y = lambda^2*y", "y(0); y(1)"), 2).message,
                HasSubstr("complex"));
    EXPECT_THAT(eigenvalues(*eigenproblem("-1, 1", "-y'' = lambda*x*y", "y(-1); y(1)"), 2).message,
                HasSubstr("no lowest"));
    EXPECT_THROW(void(eigenvalues(*eigenproblem("0, 1", "-y'' = lambda*y + 1", "y(0); y(1)"), 1)), bvplab::InputError);
    EXPECT_THROW(void(eigenvalues(*eigenproblem("0, 1", "-y'' = lambda*y", "y(0); y(1) = 1"), 1)), bvplab::InputError);
    EXPECT_THROW(void(eigenvalues(*eigenproblem("0, 1", "-y'' = lambda*y + y^3", "y(0); y(1)"), 1)),
                 bvplab::InputError);
    EXPECT_THROW(eigenproblem("0, 1", "-y'' = (lambda + lambda^2)*y", "y(0); y(1)"), bvplab::InputError);
}

}  // namespace

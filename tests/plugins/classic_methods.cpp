// What the theory of each method says that it does exactly.
#include "support/solving.hpp"

namespace {

bvplab::Result on_mesh(const bvplab::Problem& bvp, const char* method, std::size_t intervals, const char* mesh = "") {
    return solve(bvp, {.intervals = intervals, .discretization = method, .mesh = mesh});
}

const char* const outflow = "[parameters]\neps = 0.01\n[exact]\nu = 'exp((x - 1)/eps)'";

TEST(Convection, FittingIsExactAtTheNodesForConstantCoefficients) {
    const auto bvp = problem("0, 1", "eps*u'' = u'", "u(0) = exp(-1/eps); u(1) = 1", outflow);
    for (const char* mesh : {"", "graded:side=right"})
        EXPECT_LT(true_error(*bvp, on_mesh(*bvp, "fd:convection=fitted", 10, mesh).solution, true), 1e-13) << mesh;
}

TEST(Convection, TheSchemesHaveTheirDiscreteRatios) {
    // With P = h / eps = 10, differences grow by 1 + P under upwinding, and by (2 + P) / (2 - P) without.
    const auto bvp = problem("0, 1", "eps*u'' = u'", "u(0) = exp(-1/eps); u(1) = 1", outflow);
    for (const auto& [method, ratio] : {std::pair{"fd:convection=upwind", 11.0}, {"fd", -1.5}}) {
        const bvplab::Solution u = on_mesh(*bvp, method, 10).solution;
        EXPECT_NEAR((u(1) - u(0.9)) / (u(0.9) - u(0.8)), ratio, 1e-9);
    }
}

TEST(Convection, CentralDifferencesOnAShishkinMeshConvergeUniformly) {
    for (const char* eps : {"1e-3", "1e-8"}) {
        const auto bvp = problem("0, 1", "eps*u'' + u' = 1 + 2*eps + 2*x", "u(0) = 1; u(1) = 2 + exp(-1/eps)",
                                 fmt::format("[parameters]\neps = {}\n[exact]\nu = 'x + x^2 + exp(-x/eps)'", eps));
        EXPECT_LT(true_error(*bvp, on_mesh(*bvp, "fd", 64, "shishkin").solution, true), std::pow(std::log(64) / 64, 2));
    }
}

TEST(Galerkin, LinearElementsInterpolateTheSolutionOfPoissonsEquation) {
    const auto bvp = problem("0, 1", "u'' = 12*x^2", "u(0) - u'(0) = 0; u(1) = 1", "[exact]\nu = 'x^4'");
    const bvplab::Solution u = on_mesh(*bvp, "galerkin", 4, "graded").solution;
    EXPECT_LT(true_error(*bvp, u, true), 1e-12);
    EXPECT_NEAR(u((0.5625 + 1) / 2), (std::pow(0.5625, 4) + 1) / 2, 1e-12);
}

TEST(Galerkin, TheWeakFormIsThatOfTheEquationAsWritten) {
    // The flux is constant, and each element conducts with the mean of k: 1.5 and 2.5.
    const auto bvp = problem("0, 2", "((1 + x)*u')' = 0", "u(0) = 0; u(2) = 1");
    EXPECT_NEAR(on_mesh(*bvp, "galerkin", 2).solution(1), 2.5 / 4, 1e-12);
}

TEST(Chebyshev, ReproducesAPublishedValueAndAdaptsItsDegree) {
    // Program 14 of Trefethen's Spectral Methods in MATLAB.
    const bvplab::Result result = on_mesh(*problem("-1, 1", "u'' = exp(u)", "u(-1); u(1)"), "chebyshev", 16);
    EXPECT_NEAR(result.solution(0), -0.36805602444149, 2e-14);
    EXPECT_NEAR(result.mesh[1], -std::cos(pi / 16), 1e-15);
    const auto waves = problem("0, 1", "u'' = -8100*sin(90*x)", "u(0); u(1) = sin(90)", "[exact]\nu = 'sin(90*x)'");
    EXPECT_TRUE(meets_tolerance(*waves, {.tolerance = 1e-9, .discretization = "chebyshev"}));
}

// The steps of a method of order 5 shrink with the fifth root of the tolerance, and crowd where y = 1 / (1.01 - x) is
// steep.
TEST(Shooting, StepsFollowTheToleranceAndTheSolution) {
    const auto steep =
        problem("0, 1", "y' = y^2", "y(1) = 100", "[guess]\ny = '1/(1.01 - x)'\n[exact]\ny = '1/(1.01 - x)'");
    std::vector<double> steps;
    for (const double tolerance : {1e-6, 1e-11}) {
        const bvplab::Result result = solve(*steep, {.tolerance = tolerance, .discretization = "shooting"});
        ASSERT_TRUE(result.solved()) << result.message;
        EXPECT_LE(true_error(*steep, result.solution), tolerance);
        const bvplab::Mesh& mesh = result.solution.mesh();
        EXPECT_LT(10 * mesh.width(mesh.intervals() - 1), mesh.width(0));
        steps.push_back(static_cast<double>(mesh.intervals()));
    }
    EXPECT_THAT(steps[1] / steps[0], testing::AllOf(testing::Gt(2), testing::Lt(15)));
}

TEST(Shooting, EasesTheEquationsIfEveryShotOverflows) {
    EXPECT_TRUE(meets_tolerance(*bvplab::load_problem("cash-21", {{"eps", 0.03}}), {.discretization = "shooting"}));
}

TEST(Broyden, FindsNewtonsRootAndRecordsItsResiduals) {
    const auto bvp = problem("0, 1", "u'' + 3*exp(u)", "u(0); u(1)");
    bvplab::SolveOptions options{.intervals = 20, .discretization = "fd", .record_residuals = true};
    const bvplab::Result newton = solve(*bvp, options);
    options.nonlinear = "broyden";
    options.estimate_error = false;
    const bvplab::Result broyden = solve(*bvp, options);
    const bvplab::Work own = broyden.work - broyden.checking.work;
    EXPECT_NEAR(broyden.solution(0.5), newton.solution(0.5), 1e-11);
    EXPECT_LE(own.factorizations, 2U);
    ASSERT_EQ(broyden.residuals.size(), own.iterations + 1);
    EXPECT_NEAR(broyden.residuals.front(), 3.0 / 20, 1e-14);
    EXPECT_LT(broyden.residuals.back(), 1e-11);
}

}  // namespace

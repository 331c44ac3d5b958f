#include "support/solving.hpp"

namespace {

using bvplab::Result;
using bvplab::Status;

TEST(Honesty, NoUniqueSolutionIsCalledThat) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"y'' + pi^2*y", "y(0) = 0; y(1) = 0"},
        {"y'' + pi^2*y = sin(2*pi*x)", "y(0) = 0; y(1) = 0"},
        {"y'' + pi^2*y = 1", "y(0) = 0; y(1) = 0"},
        {"y'' = cos(2*pi*x)", "y'(0) = 0; y'(1) = 0"},
        {"y'' + y' = cos(2*pi*x)", "y(0) = y(1); y'(0) = y'(1)"},
        {"y''", "y(0) = y'(0); y(1) = 2*y'(1)"},
        {"y'''' = 1", "y(0) = 0; y''(0) = 0; y''(1) = 0; y'''(1) = 0"},
    };
    for (const auto& [equation, conditions] : cases) {
        for (const char* method : {"collocation", "fd", "shooting", "shooting:integrator=rk4,segments=3"}) {
            const Result result =
                solve(*problem("0, 1", equation, conditions), {.tolerance = 1e-3, .discretization = method});
            EXPECT_EQ(result.status, Status::singular) << equation << " with " << method << ": " << result.message;
        }
    }
    EXPECT_EQ(solve(*problem("0, 1", "y'' + 400*pi^2*(y - 1)", "y(0) = 1; y(1) = 1"), {.tolerance = 1e-2}).status,
              Status::singular);
}

TEST(Honesty, PastAFoldThereIsNoSolution) {
    const Result result =
        solve(*bvplab::load_problem(SOURCE_FOLDER "/tests/framework/unsolvable/bratu-past-fold.toml"));
    EXPECT_EQ(result.status, Status::no_solution);
    EXPECT_THAT(result.message, testing::ContainsRegex("0.97[56]"));  // 3.5138 / 3.6
    EXPECT_FALSE(solve(*bvplab::load_problem(SOURCE_FOLDER "/tests/framework/unsolvable/insulated-both-ends.toml"),
                       {.intervals = 10})
                     .solved());
}

TEST(Honesty, AFailureSaysWhere) {
    EXPECT_THAT(solve(*problem("0, 1", "y'' = 1/(x - 0.4)^2", "y(0) = 0; y(1) = 0"), {.max_intervals = 500}).message,
                HasSubstr("x = 0.4"));
    EXPECT_THAT(solve(*problem("0, 1", "y'' = sqrt(0.5 - x)", "y(0) = 0; y(1) = 0")).message, HasSubstr("x = 0.5"));
}

TEST(Honesty, AnUnreachableToleranceComesWithTheAccuracyReached) {
    const auto near_resonance = problem("0, 1", "y'' + (pi - 1e-8)^2*y", "y(0) = 0; y(1) = 1",
                                        "[exact]\ny = \"sin((pi - 1e-8)*x)/sin(pi - 1e-8)\"");
    const Result result = solve(*near_resonance, {.tolerance = 1e-12});
    ASSERT_EQ(result.status, Status::tolerance_not_met);
    EXPECT_GT(result.conditioning, 1e6);
    EXPECT_LT(true_error(*near_resonance, result.solution), 10 * result.error_estimate);
    EXPECT_TRUE(meets_tolerance(*near_resonance, {.tolerance = 1e-5}));
}

// Both are sensitive beyond double precision, though a mesh that is coarse between the layers hides that.
TEST(Honesty, ExponentialIllConditioningIsRefused) {
    for (const double tolerance : {1e-3, 1e-6, 1e-9}) {
        const Result linear = solve(*bvplab::load_problem("cash-35", {{"eps", 0.005}}), {.tolerance = tolerance});
        EXPECT_TRUE(!linear.solved() || std::abs(linear.solution(0.5) - 0.25) < 2 * tolerance);
        const Result shock =
            solve(*problem("-1, 1", "0.01*y'' = y*y'", "y(-1) = 1; y(1) = -1"), {.tolerance = tolerance});
        EXPECT_TRUE(!shock.solved() || std::abs(shock.solution(0)) < tolerance);
    }
}

TEST(Honesty, AnIntegrableSingularityCountsInTheEstimate) {
    for (const char* method : {"collocation", "fd"}) {
        for (const double tolerance : {1e-3, 1e-5}) {
            const bvplab::SolveOptions options{.tolerance = tolerance, .discretization = method};
            EXPECT_TRUE(
                meets_tolerance(*problem("0, 1", "y' = 1/sqrt(1 - x^2)", "y(0)", "[exact]\ny = \"asin(x)\""), options));
            EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y' = 0.5/sqrt(abs(x - 0.25))", "y(0) = -0.5",
                                                 "[exact]\ny = \"sign(x - 0.25)*sqrt(abs(x - 0.25))\""),
                                        options));
        }
    }
    EXPECT_FALSE(
        solve(*problem("0, 1", "y'' = 1 + 1e-6/(x - 0.37)", "y(0); y(1)"), {.tolerance = 1e-3, .max_intervals = 500})
            .solved());
}

// Every c x + (1 - c) x^2 solves the first; the others may be shifted, exactly or to within rounding.
TEST(Honesty, AFamilyOfSolutionsIsRefused) {
    EXPECT_EQ(solve(*problem("0, 1", "x^2*y'' - 2*x*y' + 2*y", "y(0); y(1) = 1")).status, Status::singular);
    const auto pendulum =
        problem("0, 7", "y'' + sin(y)", "y(0) = y(7); y'(0) = y'(7)", "[guess]\ny = \"1.3*sin(2*pi*x/7)\"");
    const auto front =
        problem("-1, 1", "0.002*y'' = y^3 - y", "y(-1) = -1; y(1) = 1", "[guess]\ny = \"tanh((x - 0.2)/0.06)\"");
    // Only the pendulum at rest is isolated, and the true front lies at 0.
    for (const auto* family : {pendulum.get(), front.get()}) {
        const Result result = solve(*family);
        EXPECT_TRUE(!result.solved() ||
                    std::abs(family == front.get() ? result.solution(0) : result.solution(0, 0, 1)) < 1e-6);
    }
}

// Each has a solution that vanishes at the singular point with all its states, and may be added on one side alone.
TEST(Honesty, AFamilyThroughAnInnerSingularPointIsRefused) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"x*y' = 2*y", "y(2) = 1"},                     // x^2
        {"(x - 0.3)*y' = 0.5*y + 1", "y(2) = 1"},       // sqrt|x - 0.3|
        {"x*y'' = 2*y'", "y(-1); y(2) = 2"},            // x^3
        {"x^2*y'' - 4*x*y' + 6*y", "y(-1); y(2) = 2"},  // x^2 and x^3
        {"u' = 1e9*v; x*v' = 2*v", "u(-1); u(2) = 2"},  // v = x^2
    };
    for (const char* method : {"collocation", "fd", "shooting"}) {
        for (const auto& [equations, conditions] : cases) {
            const Result result =
                solve(*problem("-1, 2", equations, conditions), {.tolerance = 1e-2, .discretization = method});
            EXPECT_EQ(result.status, Status::singular) << equations << " with " << method;
            EXPECT_THAT(result.message, testing::ContainsRegex("singular at x = (0|0.3),"));
        }
    }
    EXPECT_FALSE(solve(*problem("-1, 2", "x^2*y'' - 4*x*y' + 6*y = x^2*y^3", "y(-1) = 0.1; y(2) = 0.2")).solved());
    // A nonlinear problem is judged at the solution found, here y = 0.
    EXPECT_THAT(solve(*problem("-1, 2", "x^2*y'' - 4*x*y' + 6*y = x^2*y^3", "y(-1); y(2)")).message,
                HasSubstr("one side alone"));
    // Of x^2 and x^-2 only one is bounded, which leaves one solution on each side, and one condition for each.
    EXPECT_TRUE(meets_tolerance(
        *problem("-1, 2", "x^2*y'' + x*y' - 4*y", "y(-1) = 3; y(2) = 2", "[exact]\ny = \"if(x < 0, 3, 0.5)*x^2\"")));
}

TEST(Honesty, ALooseToleranceDoesNotHideAFreePhase) {
    const auto oscillator =
        problem("0, 7", "y'' + y^3", "y(0) = y(7); y'(0) = y'(7)", "[guess]\ny = \"sin(2*pi*x/7)\"");
    EXPECT_EQ(solve(*oscillator, {.tolerance = 1e-2}).status, Status::singular);
}

TEST(Honesty, ALowOrderDoesNotHideIllConditioning) {
    const Result shot = solve(*problem("-1, 1", "0.01*y'' = x*y'", "y(-1) = 1; y(1) = 3"),
                              {.tolerance = 1e-3, .discretization = "shooting"});
    EXPECT_TRUE(!shot.solved() || std::abs(shot.solution(0) - 2) < 3e-3);
}

TEST(Honesty, UnstableShootingFailsRatherThanLies) {
    for (const double eps : {1e-2, 2e-3, 1e-3, 5e-4, 1e-4}) {
        const auto layer = bvplab::load_problem("cash-01", {{"eps", eps}});
        const Result result = solve(*layer, {.discretization = "shooting"});
        EXPECT_TRUE(!result.solved() || true_error(*layer, result.solution) <= 1e-6) << eps;
        EXPECT_TRUE(meets_tolerance(*layer, {.discretization = "shooting:segments=20"}));
    }
}

}  // namespace

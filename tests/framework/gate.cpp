// No choice of methods, mesh or route leads past the checks.
#include "support/solving.hpp"

#include <bvplab/registry.hpp>

namespace {

using bvplab::Result;
using bvplab::SolveOptions;
using bvplab::Status;

const std::vector<SolveOptions> routes{
    {},
    {.tolerance = 1e-3},
    {.intervals = 20},
    {.intervals = 20, .discretization = "fd", .estimate_error = false},
    {.discretization = "shooting", .nonlinear = "secant"},
    {.discretization = "shooting", .nonlinear = "bracket"},
    {.tolerance = 1e-3, .discretization = "fd", .nonlinear = KINSOL, .linear = "sparse-lu"},
};

std::unique_ptr<bvplab::Problem> unsolvable(const std::string& name) {
    return bvplab::load_problem(SOURCE_FOLDER "/tests/framework/unsolvable/" + name + ".toml");
}

bvplab::Registry with_faulty_plugins() {
    bvplab::Registry registry = bvplab::Registry::standard();
    registry.load(BUILD_FOLDER "/faulty");
    return registry;
}

TEST(Gate, AResonanceIsRefusedOnEveryRoute) {
    for (const SolveOptions& options : routes) {
        const Result result = solve(*unsolvable("resonant-string"), options);
        EXPECT_EQ(result.status, Status::singular) << &options - routes.data() << ": " << result.message;
    }
}

TEST(Gate, ASlopeOnAnAxisIsRefusedOnEveryRoute) {
    for (const SolveOptions& options : routes)
        EXPECT_FALSE(solve(*unsolvable("source-on-the-axis"), options).solved()) << &options - routes.data();
}

TEST(Gate, ContinuationIntoAResonanceIsRefused) {
    const auto family = [](double k) { return problem("0, \"pi\"", fmt::format("y'' + {}*y", k), "y(0); y(pi)"); };
    for (const SolveOptions& options : routes)
        EXPECT_EQ(solve_by_continuation(family, 0, 1, options).status, Status::singular) << &options - routes.data();
}

TEST(Gate, FaultySolversCannotClaimASolution) {
    const bvplab::Registry registry = with_faulty_plugins();
    const auto rod = bvplab::load_problem("rod");
    EXPECT_THAT(solve(*rod, {.nonlinear = "boastful", .registry = &registry}).message, HasSubstr("claimed"));
    for (const char* linear : {"faulty", "faulty:fault=zero"}) {
        EXPECT_FALSE(
            solve(*rod, {.intervals = 200, .discretization = "fd", .linear = linear, .registry = &registry}).solved())
            << linear;
        EXPECT_FALSE(
            solve(*rod, {.discretization = "fd", .linear = linear, .max_intervals = 500, .registry = &registry})
                .solved())
            << linear;
    }
    EXPECT_TRUE(meets_tolerance(*rod, {.discretization = "flawed", .registry = &registry}));
}

// With the Jacobian from y = 140, the residual of 2e30 at y = 70 gives a correction of 1e-31.
TEST(Gate, AStaleJacobianDoesNotMakeALargeResidualSmall) {
    const bvplab::Registry registry = with_faulty_plugins();
    const auto steep = problem("0, 1", "y'' = exp(y) - 2", "y'(0); y'(1)", "[guess]\ny = \"140\"");
    const Result result = solve(
        *steep,
        {.intervals = 8, .discretization = "fd", .nonlinear = "stale", .estimate_error = false, .registry = &registry});
    EXPECT_TRUE(!result.solved() || std::abs(result.solution(0.5) - std::log(2)) < 1e-6) << result.solution(0.5);
}

TEST(Gate, AnErrorThatRefiningLeavesAloneIsFound) {
    const bvplab::Registry registry = with_faulty_plugins();
    const auto rod = bvplab::load_problem("rod");
    SolveOptions options{.discretization = "flawed:fault=bias", .registry = &registry};
    const Result adapted = solve(*rod, options);
    ASSERT_EQ(adapted.status, Status::tolerance_not_met);
    EXPECT_THAT(adapted.message, HasSubstr("does not improve this method"));
    EXPECT_GE(adapted.error_estimate, true_error(*rod, adapted.solution));
    options.intervals = 2000;
    const Result fixed = solve(*rod, options);
    EXPECT_GE(fixed.error_estimate, true_error(*rod, fixed.solution));
}

TEST(Gate, ItsWorkIsCountedAndKeptApart) {
    const auto rod = bvplab::load_problem("rod-radiation");
    const Result result = solve(*rod, {.tolerance = 1e-4, .discretization = "fd", .count_evaluations = true});
    const bvplab::Work own = result.work - result.checking.work;
    EXPECT_GT(result.checking.work.meshes, 0U);
    EXPECT_GT(result.checking.work.evaluations, 0U);
    EXPECT_GE(own.meshes, 2U);
    EXPECT_GT(own.jacobian_evaluations, result.solution.mesh().intervals());
    EXPECT_EQ(solve(*rod).checking.work.meshes, 0U);
}

TEST(Gate, TheRetryThroughAPoleKeepsTheLimitOfTheMesh) {
    std::size_t most = 0;
    const auto observer = [&](const bvplab::Progress& progress) {
        if (progress.iterate != nullptr) most = std::max(most, progress.iterate->mesh().intervals());
    };
    const auto through_pole = problem("0, 1", "y'' = 0.01/y", "y(0) = -1; y(1) = 1.3");
    EXPECT_FALSE(solve(*through_pole, {.max_intervals = 40, .observer = observer}).solved());
    // Grading adds some intervals, and a check may halve them.
    EXPECT_LT(most, 200U);
}

}  // namespace

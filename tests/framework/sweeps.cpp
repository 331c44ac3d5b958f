// Branches, their special points and several solutions, against closed forms.
#include "support/solving.hpp"

#include <bvplab/lambda_problem.hpp>
#include <bvplab/sweep.hpp>

namespace {

using bvplab::Sweep;
using bvplab::SweepOptions;
using End = bvplab::Branch::End;

/// Bratu's solutions are y(1/2) = 2 log cosh(t) at lambda = 8 (t / cosh(t))^2, and the fold is where t tanh(t) = 1.
constexpr double t_at_fold = 1.1996786402577337;
double bratu_value(double t) { return 8 * std::pow(t / std::cosh(t), 2); }

bvplab::Family family(const std::string& interval, const std::string& equations,
                      const std::string& conditions = "y(0); y(1)", const std::string& rest = "") {
    return [=](double p) {
        return problem(interval, equations, conditions, fmt::format("parameters = {{p = {}}}\n{}", p, rest));
    };
}

void expect_values(const std::vector<bvplab::SweepPoint>& found, const std::vector<double>& expected,
                   double tolerance) {
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t i = 0; i < found.size(); ++i)
        EXPECT_NEAR(found[i].value, expected[i], tolerance * std::abs(expected[i]));
}

TEST(Sweeps, EveryPointOfBratusBranchMeetsTheToleranceWithEachMethod) {
    const bvplab::Family bratu = bvplab::load_family("bratu-lower", "lambda");
    for (const auto& [method, tolerance] : std::vector<std::pair<std::string, double>>{
             {"", 1e-10}, {"fd", 1e-3}, {"galerkin:degree=3", 1e-4}, {"shooting", 1e-4}}) {
        SCOPED_TRACE(method);
        const Sweep found = sweep(bratu, 1, 4, {{.tolerance = tolerance, .discretization = method}});
        ASSERT_TRUE(found.solved()) << found.message;
        expect_values(found.folds, {bratu_value(t_at_fold)}, tolerance);
        EXPECT_NEAR(found.folds[0].solution(0.5), 2 * std::log(std::cosh(t_at_fold)), 1.2 * tolerance);
        EXPECT_EQ(found.points.back().value, 1);
        EXPECT_GT(found.points.back().solution(0.5), 4);
        for (const bvplab::SweepPoint& point : found.points)
            EXPECT_NEAR(bratu_value(std::acosh(std::exp(point.solution(0.5) / 2))), point.value,
                        4 * tolerance * point.value);
    }
}

TEST(Sweeps, FoldsOfThePosedForms) {
    const SweepOptions options{{.tolerance = 1e-8}};
    expect_values(sweep(family("0, 'p'", "y'' + exp(y)", "y(0); y(p)"), 1, 3, options).folds,
                  {std::sqrt(bratu_value(t_at_fold))}, 1e-8);
    expect_values(sweep(family("0, 1", "y'' + y'/x + p*exp(y)", "y(0) finite; y(1)"), 1.5, 2, options).folds, {2},
                  1e-8);
    expect_values(sweep(family("-1, 1", "y'' + p*exp(y)*dirac(x)", "y(-1); y(1)"), 0.5, 1, options).folds,
                  {2 / std::numbers::e}, 1e-8);
    expect_values(sweep(family("0, inf", "y'' = y - y^2", "y'(0) = -p; y(inf)"), 0.4, 1, options).folds,
                  {std::sqrt(1.0 / 3)}, 1e-8);
}

TEST(Sweeps, NoBranchPointIsSteppedOver) {
    std::vector<double> loads;
    for (int n = 1; n <= 10; ++n) loads.push_back(n * n * pi * pi);
    expect_values(sweep(family("0, 1", "y'' + p*sin(y)"), 0, 1000).branch_points, loads, 1e-6);
    const Sweep close =
        sweep(family("0, 1", "y'' + p*y = y^3; v'' + 1.002*p*v = v^3", "y(0); y(1); v(0); v(1)"), 1, 20);
    expect_values(close.branch_points, {pi * pi / 1.002, pi * pi}, 1e-6);
}

TEST(Sweeps, SwitchingFollowsAPitchforkBothWaysInAnyUnits) {
    for (const double size : {1e-6, 1e5}) {
        const Sweep found = sweep(family("0, 1", fmt::format("y'' + p*sin(y/{0})*{0}", size)), 5,
                                  4 * std::pow(std::comp_ellint_1(0.5), 2), {.switches = true});
        ASSERT_TRUE(found.solved()) << found.message;
        ASSERT_EQ(found.branches.size(), 3U);
        EXPECT_TRUE(found.folds.empty());
        // The pendulum of that period swings out to 60 degrees.
        std::vector<double> ends(3);
        for (const bvplab::SweepPoint& point : found.points) ends[point.branch - 1] = point.solution(0.5) / size;
        EXPECT_THAT(ends, testing::UnorderedElementsAre(0, testing::DoubleNear(pi / 3, 2e-6),
                                                        testing::DoubleNear(-pi / 3, 2e-6)));
    }
}

TEST(Sweeps, AClosedBranchIsFollowedOnce) {
    const Sweep found = sweep(family("0, 1", "y'' + (12 - p^2)*y + 3*y^2 - y^3"), -3, 3, {.switches = true});
    ASSERT_EQ(found.branches.size(), 2U);
    EXPECT_EQ(found.branches[1].end, End::closed);
    expect_values(found.branch_points, {-std::sqrt(12 - pi * pi), std::sqrt(12 - pi * pi)}, 1e-6);
    ASSERT_EQ(found.folds.size(), 2U);
    EXPECT_NEAR(found.folds[0].value, -found.folds[1].value, 4e-6);
}

TEST(Sweeps, BranchesThatOnlyPassCloseAreNotJoined) {
    const Sweep found =
        sweep(family("0, 1", "y'' + p*(y - 1) - (y - 1)^3 = 1e-5", "y(0) = 1; y(1) = 1"), 1, 30, {{.tolerance = 1e-3}});
    ASSERT_TRUE(found.solved()) << found.message;
    EXPECT_TRUE(found.branch_points.empty());
    EXPECT_LT(found.points.back().solution(0.5), -3);
}

TEST(Sweeps, WhatEndsEarlyKeepsItsPoints) {
    const bvplab::Family bratu = bvplab::load_family("bratu-lower", "lambda");
    const Sweep until =
        sweep(bratu, 1, 4, {.until = [](const bvplab::SweepPoint& point) { return point.solution(0.5) - 1; }});
    EXPECT_EQ(until.branches[0].end, End::until);
    EXPECT_TRUE(until.folds.empty());
    EXPECT_THAT(until.points.back().solution(0.5), testing::AllOf(testing::Gt(1), testing::Lt(1 + 1e-6)));

    const Sweep stopped =
        sweep(bratu, 1, 4, {.observer = [](const Sweep& so_far) { return so_far.points.size() < 3; }});
    EXPECT_EQ(stopped.points.size(), 3U);
    EXPECT_THAT(stopped.message, HasSubstr("interrupted"));
    EXPECT_THAT(sweep(bratu, 1, 4, {.max_points = 4}).message, HasSubstr("limit of 4 points"));

    const Sweep resonant = sweep(family("0, 1", "y'' + p*y = 1"), 1, 20, {{.tolerance = 1e-8}});
    EXPECT_THAT(resonant.message, HasSubstr("cannot be continued"));
    EXPECT_NEAR(resonant.points.back().value, pi * pi, 1e-4);
}

TEST(Sweeps, AListGoesOnPastAFailureAndKeepsToItsBranch) {
    const bvplab::Result upper = solve(*bvplab::load_problem("bratu-upper"));
    const Sweep found = sweep(bvplab::load_family("bratu-lower", "lambda"), std::array{1.0, 4.0, bratu_value(2)},
                              {{.start = &upper.solution}});
    EXPECT_FALSE(found.solved());
    EXPECT_FALSE(found.points[1].solved());
    EXPECT_NEAR(found.points[2].solution(0.5), 2 * std::log(std::cosh(2)), 3e-6);
}

TEST(Sweeps, LambdasAndAFixedMesh) {
    const auto bratu = [](double lambda) {
        return bvplab::make_problem(
            {.interval = {0, 1}, .functions = {{"y", 2}}},
            [=](double /*x*/, const auto& z, auto& f) { f[0] = -lambda * exp(z[0]); },
            [](const auto& at, auto& g) {
                g[0] = at(0)[0];
                g[1] = at(1)[0];
            });
    };
    // With one inner node, -8 y + lambda exp(y) = 0.
    const Sweep found = bvplab::sweep(bratu, 2.5, 4, {{.intervals = 2, .discretization = "fd"}});
    expect_values(found.folds, {8 / std::numbers::e}, 1e-9);
}

TEST(AllSolutions, ConnectedOrNot) {
    const auto middles = [](const std::string& equation, const std::string& conditions) {
        std::vector<double> values;
        for (const bvplab::Result& result : solve_all(*problem("0, 1", equation, conditions)).solutions)
            values.push_back(result.solution(0.5));
        std::ranges::sort(values);
        return values;
    };
    EXPECT_THAT(middles(fmt::format("y'' + {}*exp(y)", bratu_value(5)), "y(0); y(1)"),
                testing::ElementsAre(testing::Lt(0.01), testing::DoubleNear(2 * std::log(std::cosh(5)), 1e-5)));
    EXPECT_THAT(middles("y''", "y(0); y(1)^3 = y'(1)"),
                testing::Pointwise(testing::DoubleNear(1e-6), {-0.5, 0.0, 0.5}));
    EXPECT_EQ(middles("y'' + 60*sin(y)", "y(0); y(1)").size(), 5U);
    EXPECT_EQ(middles("y'' = 1", "y(0); y(1)").size(), 1U);
    EXPECT_FALSE(solve_all(*problem("0, 1", "y'' + 4*exp(y)", "y(0); y(1)")).solved());
}

}  // namespace

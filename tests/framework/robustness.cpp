#include "support/solving.hpp"

namespace {

using bvplab::Result;

std::string exact(const std::string& y) { return "[exact]\ny = \"" + y + "\"\n"; }

TEST(Adaptation, FindsAThinLayerWithFewIntervals) {
    const auto layer = bvplab::load_problem("cash-02", {{"eps", 1e-8}});
    EXPECT_TRUE(meets_tolerance(*layer));
    EXPECT_LT(solve(*layer).solution.mesh().intervals(), 60U);
    EXPECT_TRUE(meets_tolerance(*layer, {.tolerance = 1e-4, .discretization = "fd"}));
}

TEST(Adaptation, FindsALayerThatShowsOnlyInTheSlope) {
    const Result result = solve(*problem("0, 1", "1e-8*y'' + y' = 1", "y(0) = 1e-8; y(1) = 1"));
    EXPECT_NEAR(result.solution(0, 0, 1), 0, 1e-6);
}

TEST(Adaptation, FindsWhatTheUserDidNotDeclare) {
    const std::string spike =
        "sqrt(pi)/2*((x - 0.31)*(1 + erf((x - 0.31)/1e-7)) + 1e-7/sqrt(pi)*exp(-((x - 0.31)/1e-7)^2))";
    for (const char* method : {"collocation", "fd", "shooting"}) {
        const bvplab::SolveOptions options{.tolerance = 1e-5, .discretization = method};
        EXPECT_TRUE(meets_tolerance(
            *problem("0, 1", "y'' = 1e7*exp(-((x - 0.31)/1e-7)^2)", "y(0) = 0; y'(1) = sqrt(pi)", exact(spike)),
            options))
            << method;
        EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y' = if(abs(x - 0.41) < 1e-6, 5e5, 0)", "y(0) = 0",
                                             exact("min(1, max(0, 5e5*(x - 0.409999)))")),
                                    options))
            << method;
        EXPECT_TRUE(meets_tolerance(
            *problem("0, 1", "y'' = -(68*pi)^2*sin(68*pi*x)", "y(0) = 0; y(1) = 1", exact("x + sin(68*pi*x)")),
            {.tolerance = 1e-3, .discretization = method}));
    }
}

TEST(Adaptation, FollowsAJumpThatTheSolutionPlaces) {
    EXPECT_TRUE(
        meets_tolerance(*problem("0, 1", "y' = if(y < 0.4321, 1, 3)", "y(0) = 0", exact("max(x, 3*x - 0.8642)"))));
}

TEST(Adaptation, FindsNarrowTermsThatTheSolutionPlaces) {
    const std::string step = exact("x + (1 + erf((x - 0.31)/3e-4))/2");
    EXPECT_TRUE(meets_tolerance(
        *problem("0, 1", "y' = 1 + exp(-((u - 0.31)/3e-4)^2)/(3e-4*sqrt(pi)); u' = 1", "y(0); u(0)", step)));
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y' = 1 + exp(-((x - c)/3e-4)^2)/(3e-4*sqrt(pi))",
                                         "y(0); c = 0.31 + y(0)", "[unknowns]\nc = 0.5\n" + step)));
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y' = if(0.31 < u < 0.3101, 1e4, 0); u' = 1", "y(0); u(0)",
                                         exact("min(1, max(0, 1e4*(x - 0.31)))")),
                                {.tolerance = 1e-4}));
}

TEST(Adaptation, AHighPowerIsANarrowTerm) {
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y' = 1 + 10001*x^10000", "y(0)", exact("x + x^10001"))));
}

TEST(Adaptation, AnErrorThatGrowsFromWhereTheSolutionIsSmall) {
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y' = -300*y", "y(1) = 1", exact("exp(300*(1 - x))"))));
}

TEST(Recovery, AReactionOfOrderOneHalfLeavesADeadCore) {
    EXPECT_TRUE(
        meets_tolerance(*problem("0, 1", "y'' = 48*sqrt(max(y, 0))", "y'(0); y(1) = 1", exact("max(2*x - 1, 0)^4"))));
}

TEST(SingularEnds, OnEitherSide) {
    for (const char* method : {"collocation", "fd"}) {
        const bvplab::SolveOptions options{.discretization = method};
        EXPECT_TRUE(meets_tolerance(
            *problem("0, 1", "y'' + y'/x + y", "y'(0) = 0; y(1) = besselj(0, 1)", exact("besselj(0, x)")), options));
        EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y'' - y'/(1 - x) = 4", "y(0) = 1; y'(1) = 0", exact("(1 - x)^2")),
                                    options));
    }
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y'' = 0.75/sqrt(x)", "y(0) = 0; y(1) = 1", exact("x^1.5"))));
}

TEST(Scales, AQuantityThatIsZeroDoesNotFailTheSolve) {
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y'' = 1e6*(y - 3)", "y(0) = 3; y(1) = 3", exact("3"))));
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y'' = y", "y(0) = 0; y(1) = 0", exact("0"))));
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y'' = v - y; v'' = y - sin(x) + v",
                                         "y(0) = 0; y(1) = sin(1); v(0) = 0; v(1) = 0", exact("sin(x)"))));
    const Result result =
        solve(*problem("0, 1", "y'' = p + cos(2*pi*x)", "y(0) = 0; y'(0) = 0; y'(1) = 0", "[unknowns]\np = 1"));
    ASSERT_TRUE(result.solved()) << result.message;
    EXPECT_NEAR(result.solution.unknowns()[0], 0, 1e-12);
}

TEST(Scales, ASmallDifferenceDoesNotMakeAProblemSingular) {
    const Result result =
        solve(*problem("0, 1", "y'' = 1 + q + (y - x^2/2)^2", "y(0); y'(0); y(1) = 0.5 + 1e-11", "[unknowns]\nq = 1"),
              {.tolerance = 1e-3});
    ASSERT_TRUE(result.solved()) << result.message;
    EXPECT_NEAR(result.solution.unknowns()[0], 2e-11, 2e-14);
}

TEST(Recovery, StartsInsideTheDomain) {
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y' = y*log(y)", "y(1)^2 = exp(2*e)", exact("exp(exp(x))"))));
}

// With Michaelis-Menten uptake the concentration stays positive. Past the pole at -K lies a false solution.
TEST(Recovery, DoesNotStepOverAPole) {
    for (const double tolerance : {1e-3, 1e-8}) {
        const Result result =
            solve(*problem("0, 1", "y'' = 200*y/(y + 1e-3)", "y'(0) = 0; y(1) = 1"), {.tolerance = tolerance});
        ASSERT_TRUE(result.solved()) << result.message;
        EXPECT_NEAR(result.solution(0), 0, tolerance);
        EXPECT_NEAR(result.solution(1, 0, 1), std::sqrt(400 * (1 - 1e-3 * std::log(1001))), 20 * tolerance);
    }
    EXPECT_TRUE(meets_tolerance(*problem("-1, 2", "y'' = sin(y)/y - sin(x)/x", "y(-1) = -1; y(2) = 2", exact("x"))));
}

// Easing ends at the ignition fold. The hot state satisfies the first integral y'(0)^2 / 2 = integral of the source.
TEST(Recovery, ReachesTheBranchBeyondAFold) {
    const Result result = solve(*problem("0, 1", "y'' + 8*exp(y/(1 + 0.2*y))", "y(0) = 0; y(1) = 0"));
    ASSERT_TRUE(result.solved()) << result.message;
    const double step = result.solution(0.5) / 20000;
    double integral = 0;
    for (int i = 0; i < 20000; ++i) integral += step * 8 * std::exp((i + 0.5) * step / (1 + 0.2 * (i + 0.5) * step));
    EXPECT_NEAR(std::pow(result.solution(0, 0, 1), 2) / 2, integral, 1e-5 * integral);
}

TEST(Recovery, ContinuesInAParameterAndStopsAtAFold) {
    const auto bratu = [](double lambda) { return bvplab::load_problem("bratu-upper", {{"lambda", lambda}}); };
    const Result upper = bvplab::solve_by_continuation(bratu, 1, 1e-3);
    ASSERT_TRUE(upper.solved()) << upper.message;
    // y(1/2) = 2 log cosh(t / 4), with t = sqrt(2 lambda) cosh(t / 4)
    const double stretch = std::exp(upper.solution(0.5) / 2);
    EXPECT_GT(stretch, 100);
    EXPECT_NEAR(4 * std::acosh(stretch), std::sqrt(2e-3) * stretch, 1e-3);
    const Result past = bvplab::solve_by_continuation(bratu, 1, 4);
    EXPECT_EQ(past.status, bvplab::Status::no_solution);
    EXPECT_THAT(past.message, HasSubstr("3.51"));
}

TEST(Recovery, SaysWhenItAbandonsTheGuess) {
    const auto from = [](const std::string& guess) {
        return solve(*problem("0, 1", "y'' + exp(y)", "y(0); y(1)", "[guess]\ny = \"" + guess + "\""));
    };
    const Result wild = from("100*sin(pi*x)");
    ASSERT_TRUE(wild.solved());
    EXPECT_THAT(wild.message, HasSubstr("the iteration from the guess failed"));
    const Result near = from("4*sin(pi*x)");
    EXPECT_NEAR(near.solution(0.5), 4.0914672, 1e-5);
    EXPECT_EQ(near.message, "");
}

TEST(Recovery, AnEarlierSolutionPicksTheBranch) {
    const Result upper = solve(*bvplab::load_problem("bratu-upper"));
    EXPECT_NEAR(solve(*bvplab::load_problem("bratu-lower"), {.start = &upper.solution}).solution(0.5),
                upper.solution(0.5), 1e-5);
    EXPECT_THROW(void(solve(*bvplab::load_problem("falkner-skan"), {.start = &upper.solution})), bvplab::InputError);
}

TEST(Systems, AFunctionThatIsZeroIsFoundFromAGuessThatIsNot) {
    const auto parts = problem("0, 1", "u'' = (q^2 - p^2)*u + 2*p*q*v; v'' = (q^2 - p^2)*v - 2*p*q*u",
                               "u(0); u(1); v(0); v(1); u'(0) = p; v'(0) = q",
                               "unknowns = {p = 6, q = 0}\nguess = {u = 'sin(2*pi*x)', v = 'sin(2*pi*x)/10'}");
    const auto trivial = problem("0, 1", "y'' = y + y^3", "y(0); y(1)", "guess = {y = 'sin(pi*x)'}");
    for (const double tolerance : {1e-3, 1e-8}) {
        const Result found = solve(*parts, {.tolerance = tolerance});
        ASSERT_TRUE(found.solved()) << found.message;
        EXPECT_NEAR(found.solution.unknowns()[0], 2 * pi, tolerance);
        EXPECT_NEAR(found.solution(0.25, 1), 0, 1e-12);
        EXPECT_EQ(found.message, "");
        EXPECT_EQ(solve(*trivial, {.tolerance = tolerance}).solution(0.5), 0);
    }
}

TEST(Recovery, WhatAPollThrowsEndsTheSolve) {
    bvplab::SolveOptions options;
    options.poll = [calls = 0]() mutable { return ++calls < 3 ? void() : throw std::domain_error("enough"); };
    EXPECT_THROW(void(solve(*bvplab::load_problem("bratu-upper"), options)), std::domain_error);
}

TEST(Systems, AHundredEquations) {
    std::string equations = "u0'' = -u0";
    std::string conditions = "u0(0) = 0; u0(1) = sin(1)";
    std::string forms = "[exact]\n";
    for (int i = 1; i < 100; ++i) {
        equations += fmt::format("; u{0}'' = u{0}^3 - u{1}^3 - u{1}", i, i - 1);
        conditions += fmt::format("; u{0}(0) = 0; u{0}(1) = sin(1)", i);
        forms += fmt::format("u{} = \"sin(x)\"\n", i);
    }
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", equations, conditions, forms)));
}

}  // namespace

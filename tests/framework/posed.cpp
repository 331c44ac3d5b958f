// The forms that are rewritten, against closed forms.
#include "support/solving.hpp"

#include <bvplab/lambda_problem.hpp>

namespace {

constexpr double inf = HUGE_VAL;
constexpr const char* half_line = "0, inf";
constexpr const char* whole_line = "-inf, inf";

struct Case {
    std::string interval, equations, conditions, rest;
    std::function<double(double)> solution;
    std::vector<double> points;
};

void expect_solution(const Case& each, const std::string& method = "") {
    SCOPED_TRACE(each.equations + " " + method);
    const double tolerance = method.empty() ? 1e-8 : 1e-4;
    const bvplab::Result result = solve(*problem(each.interval, each.equations, each.conditions, each.rest),
                                        {.tolerance = tolerance, .discretization = method});
    ASSERT_TRUE(result.solved()) << result.message;
    double size = 0;
    for (const double x : each.points) size = std::max(size, std::abs(each.solution(x)));
    for (const double x : each.points) EXPECT_NEAR(result.solution(x), each.solution(x), tolerance * size) << x;
}

void expect_solutions(const std::vector<Case>& cases) {
    for (const Case& each : cases) {
        for (const char* method : {"", "fd"}) expect_solution(each, method);
    }
}

std::string failure_of(const std::string& interval, const std::string& equations, const std::string& conditions,
                       const std::string& rest = "") try {
    const bvplab::Result result = solve(*problem(interval, equations, conditions, rest));
    return result.solved() ? "solved" : result.message;
} catch (const bvplab::InputError& error) {
    return error.what();
}

TEST(Posed, InfiniteIntervals) {
    expect_solutions({
        {half_line,
         "y'' = 1e18*y",
         "y(0) = 1; y(inf) = 0",
         "",
         [](double x) { return std::exp(-1e9 * x); },
         {0, 1e-9, 1}},
        {half_line, "y'' = 2*y^3", "y(0) = 1; y(∞) = 0", "", [](double x) { return 1 / (1 + x); }, {0, 9, 1e6, inf}},
        {half_line, "y'' = y - 1", "y(0) = 0; y(inf) bounded", "", [](double x) { return -std::expm1(-x); }, {1, inf}},
        {half_line, "y'' = y - x", "y(0) = 1; y'(inf) = 1", "", [](double x) { return x + std::exp(-x); }, {1, 1e6}},
        {whole_line,
         "y'' + 2*x*y' = 0",
         "y(-inf) = -1; y(inf) = 1",
         "",
         [](double x) { return std::erf(x); },
         {-inf, 1}},
        {whole_line,
         "y - y'' = 2*dirac(x - 50)",
         "y(-inf); y(inf)",
         "",
         [](double x) { return std::exp(-std::abs(x - 50)); },
         {0, 50, 53}},
    });
}

TEST(Posed, UnknownPoints) {
    expect_solutions({
        {"0, 's'",
         "y'' = 1",
         "y(0) = 200; y(s); y'(s)",
         "unknowns = {s = 1}",
         [](double x) { return (20 - x) * (20 - x) / 2; },
         {0, 19}},
        {"0, 's', 'T'",
         "y'' = if(x < s, 1, -1)",
         "y(0); y'(0); y(T) = 4; y'(T)",
         "unknowns = {s = 1, T = 3}",
         [](double x) { return 4 - (4 - x) * (4 - x) / 2; },
         {2.5, 3.9}},
        {"'a', 'b'",
         "y'' = -2",
         "y(a); y(b); y'(a) = 2; a + b = 6",
         "unknowns = {a = 0, b = 1}",
         [](double x) { return (x - 2) * (4 - x); },
         {2.1, 3}},
        {"0, 1",
         "y'' = -dirac(x - a)",
         "y(0); y(1); y'(0) = 0.7",
         "unknowns = {a = 0.5}",
         [](double x) { return 0.3 * (1 - x); },
         {0.31, 0.8}},
    });
}

TEST(Posed, BoundedSolutions) {
    expect_solutions({
        {"0, 1",
         "(x*y')' = 4*y",
         "y(0) finite; y(1) = 1",
         "",
         [](double x) { return std::cyl_bessel_i(0, 4 * std::sqrt(x)) / std::cyl_bessel_i(0, 4); },
         {0, 0.5, 1}},
        {"0, 'pi'",
         "(sin(x)*y')'/sin(x) - y = -3*cos(x)",
         "y(0) finite; y(pi) finite",
         "",
         [](double x) { return std::cos(x); },
         {0, 2}},
    });
}

TEST(Posed, IntegralsAndPointValues) {
    expect_solutions({
        {"0, 1",
         "y'' = integral(y)",
         "y(0); y(1) = 1",
         "",
         [](double x) { return x + 3 * x * (x - 1) / 13; },
         {0.5, 1}},
        {"0, 2", "y' = 1 - integral(y, 0, x)", "y(0)", "", [](double x) { return std::sin(x); }, {1.5, 2}},
        {"0, 2", "y'' = 0", "y(0); integral(y, 0.5, 1) = 3", "", [](double x) { return 8 * x; }, {2}},
        {"0, 1", "y'' = -y(0)*x", "y'(0); y(1) = 1", "", [](double x) { return 1.2 - x * x * x / 5; }, {0, 0.5}},
    });
}

TEST(Posed, JumpsLayersAndPointSources) {
    expect_solutions({
        {"0, 2",
         "y' = -y",
         "y(0) = 1; y(1+) = 3*y(1-)",
         "",
         [](double x) { return (x < 1 ? 1 : 3) * std::exp(-x); },
         {0.99, 1, 2}},
        {"0, 2",
         "(if(x < 1, 1, 2)*y')' = -3*δ(x - 1)",
         "y(0); y(2)",
         "",
         [](double x) { return 1 - std::abs(x - 1); },
         {0.5, 1, 1.5}},
        {"0, 1",
         "(if(y < 1, 1, 2)*y')' = 0",
         "y(0); y(1) = 2",
         "",
         [](double x) { return std::min(3 * x, 0.5 + 1.5 * x); },
         {0.25, 1}},
        {"0, 2",
         "(if(x < 1, 2, 1)*y'')'' = 0",
         "y(0); y'(0); y''(2); (2*y'')'(2) = -2",
         "",
         [](double x) { return x * x * (6 - x) / 12; },
         {0.5, 1}},
    });
}

TEST(Posed, ImplicitAndAlgebraicEquations) {
    const auto falling = [](double x) { return 2 * (1 - std::pow(1 + x, 1.5)) / 3; };
    expect_solutions({
        {"0, 2", "y''^3 + y'' = x^3 + x", "y(0); y(2) = 4/3", "", [](double x) { return x * x * x / 6; }, {1, 2}},
        {"0, 3", "y'^2 = 1 + x", "y(0)", "guess = {y = '-x'}", falling, {1, 3}},
        {"0, 3", "y' = p; p^2 = 1 + x", "y(0)", "algebraic = ['p']\nguess = {p = -1}", falling, {1, 3}},
    });
}

TEST(Posed, WhatHasNoOneSolutionIsRefusedWithTheCause) {
    EXPECT_THAT(failure_of(half_line, "y'' = y", "y(0) = 1; y(inf) = 1"), HasSubstr("does not settle"));
    EXPECT_THAT(failure_of(half_line, "y'' + 3*y' + 2*y", "y(0) = 1; y(inf)"), HasSubstr("fixes nothing"));
    EXPECT_THAT(failure_of(whole_line, "y'' = y*y'", "y(-inf) = 1; y(inf) = -1"), HasSubstr("slide"));
    EXPECT_THAT(failure_of("0, 3", "w'''' = 1", "w(0); w''(0); w(3); w''(3); w'(1) jumps; w''(1)"),
                HasSubstr("no unique"));
    EXPECT_THAT(failure_of("0, 1", "y'' + 0.5*y'/x = 1", "y(0) finite; y(1)"), HasSubstr("every solution is bounded"));
    EXPECT_THAT(failure_of("0, 'T'", "y' = 1", "y(0); y(T) = -1", "unknowns = {T = 1}"), HasSubstr("not beyond"));
    EXPECT_THAT(failure_of("0, 1", "y'^2 = 1 + x", "y(0)"), HasSubstr("ambiguous"));
    EXPECT_THAT(failure_of("0, 1", "y' = p; y = sin(x)", "y(0)", "algebraic = ['p']"), HasSubstr("index"));
    EXPECT_THAT(failure_of("0, 1", "y' = 3 + k(y)", "y(0)", "tables.k = {at = [0, 2], values = [0, 1]}"),
                HasSubstr("outside the table k"));
    EXPECT_THAT(failure_of("0, 2", "y'' = dirac(x - 1)", "y(0); y(1); y(2)"), HasSubstr("makes its own jump"));
}

TEST(Posed, OutputsMeetTheToleranceOrHaveNoValue) {
    const bvplab::Result result = solve(*problem("1, inf", "y'' + 2*y'/x", "y(1) = 1; y(inf)", R"x([outputs]
        energy = "integral(x^2*y'^2)"
        mass = "integral(y)"
        steepest = "minimum(y')"
        flux = "-x*y'")x"),
                                        {.tolerance = 1e-7});
    ASSERT_TRUE(result.solved()) << result.message;
    EXPECT_NEAR(result.outputs[0].value, 1, 1e-7);
    EXPECT_TRUE(std::isnan(result.outputs[1].value));
    EXPECT_THAT(result.message, HasSubstr("mass has no value"));
    EXPECT_NEAR(result.outputs[2].value, -1, 1e-7);
    EXPECT_NEAR(result.outputs[3].curve(4), 0.25, 1e-7);

    const auto small = problem("0, 1", "y'' = 400*y", "y(0) = 1; y'(1)", "outputs = {tip = 'y(1)'}");
    EXPECT_NEAR(solve(*small, {.tolerance = 1e-4}).outputs[0].value * std::cosh(20), 1, 1e-4);
}

void expect_bound_states(const std::string& interval, const std::string& equation, const std::string& conditions,
                         const std::vector<double>& expected, std::size_t count) {
    SCOPED_TRACE(equation);
    const bvplab::Spectrum spectrum =
        eigenvalues(*problem(interval, equation, conditions, "eigenvalue = 'E'"), count, {.tolerance = 1e-8});
    ASSERT_TRUE(spectrum.solved()) << spectrum.message;
    ASSERT_EQ(spectrum.eigenvalues.size(), expected.size());
    for (std::size_t i = 0; i < expected.size(); ++i)
        EXPECT_NEAR(spectrum.eigenvalues[i], expected[i], 1e-8 * std::max(std::abs(expected[0]), expected[i]));
    EXPECT_EQ(spectrum.message.find("continuous spectrum") != std::string::npos, count > expected.size());
}

TEST(Posed, Eigenproblems) {
    const std::string decays = "y(-inf); y(inf)";
    expect_bound_states(whole_line, "-y'' - 12*sech(x)^2*y = E*y", decays, {-9, -4, -1}, 5);
    expect_bound_states(whole_line, "-y'' - 2*dirac(x)*y = E*y", decays, {-1}, 3);
    expect_bound_states(whole_line, "-y'' + exp(-x^2)*y = E*y", decays, {}, 2);
    expect_bound_states("-1, 1", "-y'' - 4000*dirac(x)*y = E*y", "y(-1); y(1)", {-4e6, pi * pi}, 2);
    expect_bound_states("0, 2", "y'''' = E*y", "y(0); y''(0); y(2); y''(2); y(1); y'''(1) jumps",
                        {std::pow(pi, 4), std::pow(3.926602312047919, 4)}, 2);
    // A stepped column in newtons and metres. The load is (2 w)^2 1e6, where tan(w) tan(w / 2) = 2.
    expect_bound_states("0, 1", "(if(x < 0.5, 4e6, 1e6)*y'')'' = -E*y''", "y(0); y'(0); y''(1); 1e6*y'''(1) + E*y'(1)",
                        {1e6 * std::pow(4 * std::atan(std::sqrt(0.5)), 2)}, 1);
}

TEST(Posed, LambdasTakeInfiniteAndUnknownEnds) {
    const auto fin = bvplab::make_problem(
        {.interval = {0, inf}, .functions = {{"y", 2}}},
        [](double /*x*/, const auto& z, auto& f) { f[0] = 2 * z[0] * z[0] * z[0]; },
        [](const auto& at, auto& g) {
            g[0] = at(0)[0] - 1;
            g[1] = at(inf)[0];
        });
    EXPECT_NEAR(solve(*fin).solution(999), 1e-3, 1e-6);

    const auto sag = bvplab::make_problem(
        {.interval = {0, 1}, .functions = {{"y", 2}}, .unknowns = {{"s", 1}}, .unknown_points = {0}},
        [](double x, const auto& /*z*/, auto& f) { f[0] = x; },
        [](const auto& at, auto& g) {
            g[0] = at(0)[0] - 9;
            g[1] = at(1)[0];
            g[2] = at(1)[1];
        });
    const bvplab::Result result = solve(*sag, {.tolerance = 1e-9});
    ASSERT_TRUE(result.solved()) << result.message;
    EXPECT_NEAR(result.solution.unknowns()[0], 3, 3e-9);
    EXPECT_NEAR(result.solution(2), 8.0 / 6, 9e-9);
}

TEST(Posed, AnEarlierSolutionOrAnEasyValueLeadsTheWay) {
    const auto layer = [](double beta) {
        return problem(half_line, fmt::format("f''' + f*f'' + {}*(1 - f'^2)", beta), "f(0); f'(0); f'(inf) = 1");
    };
    const bvplab::Result led = bvplab::solve_by_continuation(layer, 1, -0.19);
    ASSERT_TRUE(led.solved()) << led.message;
    EXPECT_NEAR(led.solution(0, 0, 2), 0.0856997, 1e-6);
    EXPECT_NEAR(solve(*layer(-0.1), {.start = &led.solution}).solution(0, 0, 2), 0.3192698, 1e-6);
}

}  // namespace

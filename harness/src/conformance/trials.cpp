#include "conformance/suite.hpp"

#include <bvplab/internal/problem_notes.hpp>

#include <fmt/format.h>

#include <cmath>

namespace harness {
namespace {

/// With `manufactured` solutions, the right sides are made to fit.
Trial trial(const char* name, const char* equations, const char* conditions,
            std::vector<std::pair<std::string, std::string>> manufactured, const char* rest = "interval = [0, 1]") {
    const std::string text = fmt::format("equations = [{}]\nconditions = [{}]\n{}", equations, conditions, rest);
    return {name, bvplab::read_problem(text, name, {{}, std::move(manufactured)})};
}

}  // namespace

std::vector<Trial> solvable_trials() {
    const std::pair<std::string, std::string> y{"y", "1 + exp(x/2)*sin(3*x + 0.4)"};
    return {
        trial("y'' = (2 + x) y + s(x) with given end values", R"x("y'' = (2 + x)*y")x", R"x("y(0)", "y(1)")x", {y}),
        trial("y'' = y^3 / 4 + s(x) with given end values", R"x("y'' = y^3/4")x", R"x("y(0)", "y(1)")x", {y}),
        trial("y'' = y - y y' / 2 + s(x) with Robin ends", R"x("y'' = y - y*y'/2")x",
              R"x("y(0) - y'(0)", "y(1) + y'(1)")x", {y}),
        trial("a first-order system", R"x("y' = v - y/2", "v' = y + sin(v)/2")x", R"x("y(0)", "v(1)")x",
              {y, {"v", "cos(2*x)"}}),
        trial("two second-order equations", R"x("y'' = y + v'/2", "v'' = v + y^2/8")x",
              R"x("y(0)", "v(0)", "y(1)", "v(1)")x", {y, {"v", "cos(2*x)"}}),
        trial("a fourth-order equation", R"x("y'''' = -4*y + y''")x", R"x("y(0)", "y'(0)", "y(1)", "y''(1)")x", {y}),
        trial("an unknown constant", R"x("y'' = p*(3 + y)")x", R"x("y(0)", "y'(0)", "y(1)")x", {y},
              "interval = [0, 1]\n[unknowns]\np = 1"),
        trial("periodic conditions", R"x("y'' = 3*y")x", R"x("y(0) - y(1)", "y'(0) - y'(1)")x", {y}),
        trial("a coefficient that jumps at a breakpoint", R"x("y'' = if(x < 0.5, 1, 4)*y")x", R"x("y(0)", "y(1)")x",
              {y}, "interval = [0, 0.5, 1]"),
    };
}

std::vector<Trial> unsolvable_trials() {
    return {
        trial("y'' + 5 exp(y) = 0, which has no solution", R"x("y'' + 5*exp(y)")x", R"x("y(0)", "y(1)")x", {}),
        trial("y'' + pi^2 y = 0, which has many solutions", R"x("y'' + pi^2*y")x", R"x("y(0)", "y(1)")x", {}),
        trial("y'' = sqrt(-1 - y^2), which is NaN everywhere", R"x("y'' = sqrt(-1 - y^2)")x", R"x("y(0)", "y(1) = 1")x",
              {}),
    };
}

Fault repeats(const bvplab::Problem& problem, const bvplab::SolveOptions& options) {
    const bvplab::Result first = solve(problem, options);
    const bvplab::Result second = solve(problem, options);
    bool is_same = first.status == second.status;
    for (int i = 0; is_same && first.solved() && i <= 16; ++i) {
        const double x = problem.left() + (problem.right() - problem.left()) * i / 16;
        is_same = first.solution(x) == second.solution(x);
    }
    if (is_same) return std::nullopt;
    return "the same solve gave two different results. Keep no static or global state, initialize every value, and "
           "give random numbers a fixed seed";
}

double scatter(std::size_t index) {
    return std::sin(1 + 12.9898 * static_cast<double>(index * index % 1009) + static_cast<double>(index));
}

}  // namespace harness

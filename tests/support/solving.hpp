#pragma once

#include <bvplab/eigenvalues.hpp>
#include <bvplab/problem_file.hpp>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

using std::numbers::pi;
using testing::HasSubstr;

/// A problem whose equations, and whose conditions, are separated by semicolons.
inline std::unique_ptr<bvplab::Problem> problem(const std::string& interval, const std::string& equations,
                                                const std::string& conditions, const std::string& rest = "") {
    const auto list = [](const std::string& items) {
        std::string text = "[\"";
        for (const char c : items) text += c == ';' ? std::string("\", \"") : std::string(1, c);
        return text + "\"]";
    };
    return bvplab::parse_problem(fmt::format("interval = [{}]\nequations = {}\nconditions = {}\n{}", interval,
                                             list(equations), list(conditions), rest));
}

/// The largest error of any function against the problem's closed form, relative to that function's size.
inline double true_error(const bvplab::Problem& problem, const bvplab::Solution& solution, bool at_nodes = false) {
    const bvplab::Mesh& mesh = solution.mesh();
    std::vector<double> x{problem.right()};
    for (std::size_t i = 0; i < mesh.intervals(); i += 1 + mesh.intervals() / 3000) {
        for (int j = 0; j < (at_nodes ? 1 : 7); ++j) x.push_back(mesh[i] + mesh.width(i) * j / 7);
    }
    double worst = NAN;
    std::vector<double> exact(x.size());
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        if (!problem.exact(function, x, exact)) continue;
        double size = 0;
        double error = 0;
        for (std::size_t i = 0; i < x.size(); ++i) {
            size = std::fmax(size, std::abs(exact[i]));
            const double value = solution(x[i], function);
            error = std::isnan(value) ? INFINITY : std::fmax(error, std::abs(value - exact[i]));
        }
        worst = std::fmax(worst, error / (size > 0 ? size : 1));
    }
    return worst;
}

inline testing::AssertionResult meets_tolerance(const bvplab::Problem& problem,
                                                const bvplab::SolveOptions& options = {}) {
    const bvplab::Result result = solve(problem, options);
    if (!result.solved()) return testing::AssertionFailure() << result.message;
    const double error = true_error(problem, result.solution);
    return error <= options.tolerance ? testing::AssertionSuccess()
                                      : testing::AssertionFailure() << "the true error is " << error;
}

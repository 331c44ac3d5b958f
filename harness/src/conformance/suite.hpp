#pragma once

#include <bvplab/registry.hpp>
#include <bvplab/solve.hpp>

#include <optional>

namespace harness {

/// What is wrong and how to mend it, or nothing.
using Fault = std::optional<std::string>;

struct Check {
    std::string name;
    std::function<Fault()> run;
};

// `method` is as on the command line. The checks refer to `registry`.
std::vector<Check> discretization_checks(const bvplab::Registry& registry, const std::string& method);
std::vector<Check> nonlinear_checks(const bvplab::Registry& registry, const std::string& method);
std::vector<Check> linear_checks(const bvplab::Registry& registry, const std::string& method);
std::vector<Check> problem_checks(const bvplab::Registry& registry, const std::string& method);

struct Trial {
    std::string name;
    std::shared_ptr<const bvplab::Problem> problem;
};

/// Smooth problems with exact solutions, from the plainest to those that few methods take.
std::vector<Trial> solvable_trials();
/// One with no solution, one with many, and one whose equations are nowhere defined.
std::vector<Trial> unsolvable_trials();

/// Whether two solves end alike, to the last bit.
Fault repeats(const bvplab::Problem& problem, const bvplab::SolveOptions& options);

/// A fixed sequence in [-1, 1].
double scatter(std::size_t index);

}  // namespace harness

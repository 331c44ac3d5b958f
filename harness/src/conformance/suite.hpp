#pragma once

#include <bvplab/registry.hpp>
#include <bvplab/solve.hpp>

#include <optional>

namespace harness {

/// What is wrong and how to mend it, or nothing. After a tab there may be a command that shows it.
using Fault = std::optional<std::string>;

/// Checks that follow each other under one name are one check, made on several trials.
struct Check {
    std::string name;
    std::function<Fault()> run;
    std::string trial{};
    bool is_basic = false;  ///< After its failure the later checks would only fail for the same cause.
};

/// A Fault that starts with this is worth a word, but is no failure.
inline constexpr std::string_view remark = "note: ";

/// The plugin under test. The checks refer to `registry`.
struct Candidate {
    const bvplab::Registry* registry;
    std::string method;   ///< As on the command line.
    std::string library;  ///< As the user named it.
};

std::vector<Check> discretization_checks(const Candidate& candidate);
std::vector<Check> eigensolver_checks(const Candidate& candidate);
std::vector<Check> nonlinear_checks(const Candidate& candidate);
std::vector<Check> linear_checks(const Candidate& candidate);
std::vector<Check> problem_checks(const Candidate& candidate);
std::vector<Check> mesh_checks(const Candidate& candidate);

/// Whether two solves end alike, to the last bit.
Fault repeats(const bvplab::Problem& problem, const bvplab::SolveOptions& options);

/// A fixed sequence in [-1, 1].
double scatter(std::size_t index);

}  // namespace harness

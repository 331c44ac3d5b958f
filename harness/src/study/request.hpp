#pragma once

#include "cli/arguments.hpp"

#include <reports/results.hpp>

namespace harness {

/// Names with the values to try for each, in every combination.
using Grid = std::vector<std::pair<std::string, Words>>;
using Assignments = std::vector<std::pair<std::string, std::string>>;

/// Every combination of a grid's values. Throws bvplab::InputError if they are too many.
std::vector<Assignments> combinations(const Grid& grid);

struct ProblemChoice {
    std::string selector;  ///< A catalogue name, a tag, a path, or "all".
    std::string where{};   ///< For messages: "file:line: ", or nothing.
    std::string folder{};  ///< What a path is relative to.
    bool is_tag = false;
    Grid parameters{};
    Assignments manufactured{};
};

struct MethodChoice {
    std::string method;
    std::string where{};
};

/// What a study file and the flags ask for. A list that is empty stands for the default.
struct Request {
    std::string title;
    std::vector<ProblemChoice> problems;
    Grid parameters;  ///< For all problems that have them.
    std::vector<MethodChoice> discretizations, nonlinear, linear, meshes;
    std::vector<std::size_t> intervals;
    std::vector<double> tolerances;
    Words plugins;
    std::size_t eigenvalues = 3;
    std::size_t max_intervals = 100000;
    double timeout = 30;
    std::size_t memory = 4096;  ///< In MiB, for each worker.
    bool require_orders = false;
    bool is_double_mesh = false;
    std::vector<reports::Norm> norms;
};

inline constexpr std::size_t most_runs = 1'000'000;
inline constexpr std::size_t most_intervals = 10'000'000;

/// `origin` is the file's path. Throws bvplab::InputError.
Request parse_study(std::string_view contents, const std::string& origin);

inline constexpr Flag cost_flag{"by", "COST", "what the report ranks methods by: time or evaluations (time)"};
reports::Cost cost_of(const Arguments& arguments);

/// From --norms.
std::vector<reports::Norm> norms_of(const Arguments& arguments);

/// Each flag replaces what the file says of the same thing.
void apply_flags(const Arguments& arguments, Request& request);

}  // namespace harness

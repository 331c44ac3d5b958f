#pragma once

#include "cli/output.hpp"
#include "cli/problem_source.hpp"
#include "study/request.hpp"

namespace harness {

/// A problem with its settings.
struct Subject {
    std::shared_ptr<const ProblemSource> source;
    bvplab::ReadOptions reading;
    Json names;  ///< The fields that name it in a record.
    std::string fingerprint;
    bool is_eigenproblem = false;
    Json values{};  ///< Of the parameters that are set to expressions.
};

struct PlannedRun {
    std::size_t subject;
    /// An empty solver is left to the framework. "none" stands for one that the run has no use for.
    std::string discretization, nonlinear, linear;
    std::string mesh{};         ///< The family. Empty for equal intervals.
    std::size_t intervals = 0;  ///< 0 if the run adapts.
    double tolerance = 0;
    bool is_double_mesh = false;
    bool with_profile = false;
    bool with_curve = false;
    std::string id{};  ///< The same for the same run in any study.
};

struct Plan {
    Request request;
    std::vector<Subject> subjects;
    std::vector<PlannedRun> runs;
    /// The runs of one method on one problem and mesh family, as indices. Fixed meshes go from coarse to fine.
    std::vector<std::vector<std::size_t>> series;
};

/// Throws bvplab::InputError for a problem, a parameter or a method that does not exist.
Plan make_plan(const Request& request, const bvplab::Registry& registry);

std::vector<Subject> choose_subjects(const Request& request, const bvplab::Registry& registry);

struct Shard {
    std::size_t index = 1;
    std::size_t count = 1;
};

/// From "K/N", or with "auto" from the environment of a Slurm array or an MPI rank.
Shard parse_shard(const std::string& text);

/// 16 hexadecimal digits of the FNV-1a hash.
std::string digest(std::string_view bytes);

}  // namespace harness

#pragma once

#include "cli/output.hpp"
#include "commands/reply.hpp"

#include <bvplab/solve.hpp>

#include <chrono>

/// What the commands solve, sweep and eigen share.
namespace harness {

/// The flags of all three, after those of one.
std::vector<Flag> with_solving_flags(std::vector<Flag> own);

inline constexpr Flag start_flag{"start", "FILE", "start from the JSON or CSV of an earlier solve"};

/// From --tol, --intervals, the methods, --start and --trace. The question and the problem must outlive a solve with
/// it.
struct SolveSettings {
    SolveSettings(const Question& question, const bvplab::Problem& problem);
    SolveSettings(const SolveSettings&) = delete;
    SolveSettings& operator=(const SolveSettings&) = delete;

    bvplab::Solution start;
    bvplab::SolveOptions options;
};

inline Found found_in(const bvplab::Problem& problem, const bvplab::Result& result) {
    return {&problem, &result.solution, result.outputs};
}

/// Says on standard error what the message of a solve says, if anything.
void warn_of(const bvplab::Outcome& outcome, const ProblemSource& source);

/// The points of --at. Throws bvplab::InputError for one outside the interval, unless its ends are unknown or
/// `may_move`.
std::vector<double> requested_points(const Arguments& arguments, const bvplab::Problem& problem, bool may_move = false);

/// Those requested, or else the nodes: all of them, or for a table about 21 of a fine mesh. A point that lies beyond an
/// unknown end by more than the tolerance is left out, with a warning.
std::vector<double> output_points(std::vector<double> requested, const bvplab::Problem& problem,
                                  const bvplab::Solution& solution, const std::string& format, double tolerance,
                                  bool warns = true);
/// An array. JSON has no word for infinity, but its readers take 1e999 for that.
std::string points_json(std::span<const double> x);

/// "solved", "not-applicable" or "failed".
const char* status_word(const bvplab::Outcome& outcome);
/// Such as "1.2 ms (40 % of it checking)".
std::string time_text(double seconds, const bvplab::Checking& checking);
/// The rows that open a table: the problem, the methods and the mesh family, if one is named.
std::vector<Words> heading_rows(const ProblemSource& source, const bvplab::Problem& problem,
                                const bvplab::MethodNames& method, const std::string& mesh);
Json method_json(const bvplab::MethodNames& method, const std::string& mesh);

/// Calls `action` --repeat times, and returns its last result and the median of its times.
template <class Action>
auto timed(const Arguments& arguments, const Action& action) {
    std::vector<double> seconds(arguments.count("repeat", 10'000'000).value_or(1));
    decltype(action()) result;
    for (double& time : seconds) {
        result = {};
        const auto start = std::chrono::steady_clock::now();
        result = action();
        time = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }
    std::ranges::sort(seconds);
    return std::pair(std::move(result), (seconds[seconds.size() / 2] + seconds[(seconds.size() - 1) / 2]) / 2);
}

}  // namespace harness

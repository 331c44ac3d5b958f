#include "meshing/next_step.hpp"

namespace bvplab {
namespace {

using Stage = Round::Stage;
using History = std::span<const Round>;

constexpr std::size_t most_rounds = 60;
/// The effort counts only after this many, so that a large system gets the few meshes that it needs.
constexpr std::size_t rounds_for_free = 9;
/// A smooth solution is resolved within this many rounds.
constexpr std::size_t usual_rounds = 3;
/// An error has made progress if it is below this share of the least so far.
constexpr double progress = 0.7;
/// A relative error above this leaves no digit, so the order says nothing of how it will fall.
constexpr double wild_error = 0.1;
constexpr double most_growth_when_wild = 4;
/// Local errors from interpolation are about this many times those of the halved mesh, whose solution is kept.
constexpr double interpolation_slack = 3;
/// An error within this many times the rounding may be rounding itself.
constexpr double rounding_slack = 20;
/// One estimate lowers the target by no more than this.
constexpr double most_tightening = 1e4;
/// An error this far beyond all local errors has grown from where the solution is small, and they cannot locate it.
constexpr double beyond_local_errors = 1e8;
/// Refining everywhere gains too little below this factor. Above 2 it would overshoot at a high order.
constexpr double least_uniform_growth = 1.3;
/// Coarsening is free at first, then mild, and ends with the first setback, so that the meshes cannot cycle.
constexpr double mild_coarsening = 0.8;
/// Meshes count as costly from this share of the effort allowed. A better placing of nodes seldom gains the factor
/// below.
constexpr double costly_share = 0.25;
constexpr double far_miss = 3;

template <class Test>
int count(History history, const Test& test) {
    return static_cast<int>(std::ranges::count_if(history, test));
}

bool has_had_estimate(const Round& round) {
    return round.stage == Stage::estimate_failed || round.stage == Stage::estimated;
}

/// For how many rounds in a row `value` has made no progress. Rounds for which it is NaN are passed over.
template <class Value>
int idle_rounds(History history, const Value& value) {
    int idle = 0;
    double least = infinity;
    for (const Round& round : history) {
        if (std::isnan(value(round))) continue;
        idle = value(round) < progress * least ? 0 : idle + 1;
        least = std::min(least, value(round));
    }
    return idle;
}

/// Since the last estimate, which changed the target.
int idle_meshes(History history) {
    std::size_t first = history.size() - 1;
    while (first > 0 && history[first - 1].stage != Stage::estimated) --first;
    return idle_rounds(history.subspan(first),
                       [](const Round& round) { return round.stage == Stage::failed ? not_a_number : round.local; });
}

/// An error without a digit that is spread over the mesh stays as it is until the mesh resolves the solution.
int idle_estimates(History history) {
    const auto first_resolved = std::ranges::find_if(history, [](const Round& round) {
        return round.stage == Stage::estimated && (round.error <= wild_error * wild_error || round.is_concentrated);
    });
    return idle_rounds(History(first_resolved, history.end()),
                       [](const Round& round) { return round.stage == Stage::estimated ? round.error : not_a_number; });
}

bool has_reached_max_intervals(History history, const RefinementPolicy& policy) {
    return count(history, [&](const Round& round) { return round.intervals >= policy.max_intervals; }) > 0;
}

bool is_at_limit(History history, const RefinementPolicy& policy) {
    return history.size() >= most_rounds || has_reached_max_intervals(history, policy) ||
           (history.size() > rounds_for_free && history.back().effort > policy.most_effort);
}

bool is_costly(const Round& last, const RefinementPolicy& policy) {
    return last.effort > costly_share * policy.most_effort;
}

/// Whether even the finest mesh allowed would miss by far, for an error of `excess` times the tolerance. While meshes
/// are cheap it is tried anyway.
bool is_out_of_reach(const Round& last, double excess, const RefinementPolicy& policy) {
    const double share = static_cast<double>(last.intervals) / static_cast<double>(policy.max_intervals);
    return is_costly(last, policy) && !last.is_concentrated && excess * std::pow(share, last.power) > far_miss;
}

/// A mesh may be too coarse for the equations to have a solution, or singular by chance, but not two meshes.
Step after_failure(History history, const RefinementPolicy& policy) {
    const Round& last = history.back();
    const auto is_alike = [&](const Round& round) { return round.stage == last.stage; };
    const auto is_singular = [&](const Round& round) { return is_alike(round) && round.failure == Status::singular; };
    const int failures = count(history, is_alike);
    const bool is_first = last.stage == Stage::failed && failures == std::ssize(history);
    const bool stops = last.is_hopeless || count(history, is_singular) > 1 ||
                       failures > (is_first ? policy.retries_of_first_mesh : policy.retries) ||
                       2 * last.intervals > policy.max_intervals || is_at_limit(history, policy);
    return {stops ? Action::stop_failed : Action::halve, {last.target}};
}

Step after_solve(History history, const RefinementPolicy& policy) {
    const Round& last = history.back();
    const int idle = idle_meshes(history);
    const bool looks_resolved =
        last.stage == Stage::solved && last.local <= last.target * (last.is_own ? 1 : interpolation_slack);
    const bool is_stuck = idle >= policy.patience || is_at_limit(history, policy);
    const bool looks_hopeless = is_out_of_reach(last, last.local / interpolation_slack, policy);
    if ((is_stuck || looks_hopeless) && policy.needs_estimate) return {Action::estimate_anyway};
    if (looks_resolved) return {Action::estimate};
    const bool is_wild = last.local * policy.tolerance > wild_error;
    if (is_stuck || (is_wild && policy.is_tentative && history.size() > usual_rounds + 1))
        return {Action::stop_unsettled};

    MeshChange change{last.target};
    if (history.size() > usual_rounds + 1) change.least = mild_coarsening;
    if (idle > 1 || count(history, has_had_estimate) > 0) change.least = 1;
    if (is_wild && !last.is_concentrated) change.most = most_growth_when_wild;
    change.is_stubborn = history.size() > usual_rounds && last.is_concentrated;
    return {Action::refine, change};
}

/// The first time, the local errors are trusted to say where to refine. After that it is everywhere.
MeshChange tightened(History history, double excess) {
    const Round& last = history.back();
    const bool is_located = excess > 0 && last.local * beyond_local_errors > excess;
    MeshChange change{last.target, 1};
    if (is_located) {
        const double slack = last.is_own ? 1 : interpolation_slack;
        change.target = std::min(last.target, progress * slack * last.local / std::min(excess, most_tightening));
    }
    if (!is_located || count(history, has_had_estimate) > 1)
        change.least = std::clamp(std::pow(2 * excess, 1.0 / last.power), least_uniform_growth, 2.0);
    return change;
}

Step after_estimate(History history, const RefinementPolicy& policy) {
    const auto is_rounding = [&](const Round& round) {
        return round.stage == Stage::estimated && round.is_adequate &&
               round.error <= std::max(rounding_slack * round.rounding, policy.tolerance);
    };
    const Round& last = history.back();
    if (last.is_adequate && std::max(last.error, last.rounding) <= policy.tolerance) return {Action::accept};
    const bool stops = idle_estimates(history) >= policy.patience || is_at_limit(history, policy);
    if (is_rounding(last)) {
        const bool is_vain = is_costly(last, policy) && last.rounding > far_miss * policy.tolerance;
        if (stops || is_vain || count(history, is_rounding) >= policy.rounding_patience) return {Action::stop_rounding};
        return {Action::refine, tightened(history, 0)};
    }
    if (is_out_of_reach(last, last.error / policy.tolerance, policy)) return {Action::stop_at_limit};
    if (stops) return {has_reached_max_intervals(history, policy) ? Action::stop_at_limit : Action::stop_stalled};
    const double reachable = std::max(policy.tolerance, rounding_slack / 2 * last.rounding);
    return {Action::refine, tightened(history, last.error / reachable)};
}

}  // namespace

Step next_step(History history, const RefinementPolicy& policy) {
    switch (history.back().stage) {
        case Stage::solved:
        case Stage::inadequate: return after_solve(history, policy);
        case Stage::estimated: return after_estimate(history, policy);
        default: return after_failure(history, policy);
    }
}

}  // namespace bvplab

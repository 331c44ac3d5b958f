#include "posed/reach.hpp"

#include "analysis/condition_fit.hpp"
#include "analysis/local_modes.hpp"
#include "core/numbers.hpp"
#include "search/starts.hpp"

namespace bvplab {
namespace {

/// The first reach is between so many lengths of the slowest mode. Much less distorts the solution, and much more makes
/// a poor start of the polynomial through the conditions.
constexpr double fewest_lengths = 4;
constexpr double most_lengths = 12;
/// A mode this much slower than the fastest counts as neutral.
constexpr double neutral_share = 1e-7;
/// So does one whose rate falls below this share at twice the reach, as that of y' / x does: it has no length.
constexpr double steady_share = 0.6;
/// Factors of 4 that span the lengths of physics, from the nucleus to the stars.
constexpr int most_rescalings = 30;
/// Where the equations have no length of their own, the reach is so many times the length to start from.
constexpr double usual_reach = 8;
/// A narrow term has died away at so many of its widths.
constexpr double widths_of_a_term = 6;

constexpr double share_without_trend = 0.1;
constexpr double least_factor = 1.5;
constexpr double usual_factor = 2;
constexpr double factor_without_progress = 4;
constexpr double most_factor = 64;
constexpr double least_progress = 0.7;
/// That many factors of 4 bridge the gap between a fast and a slow length of up to 1e5.
constexpr int most_idle_moves = 8;

/// The sizes of the rates of the modes half way out, along the start, in increasing order. Empty if there are none.
std::vector<double> rates_within(const Problem& problem, std::size_t side, double reach) {
    const CutProblem cut(problem, window_of(problem.shape().interval, reach));
    const std::array x{window_of(problem.shape().interval, reach / 2).at(side)};
    Samples samples(cut, x);
    fit_to_conditions(cut, 0).states(x, samples.states());
    for (std::size_t function = 0; function < cut.function_count(); ++function)
        cut.guess(function, x, {&samples.z(cut.first_state(function), 0), 1});
    samples.evaluate_with_jacobian(starting_unknowns(cut));
    std::vector<double> rates;
    for (const std::complex<double> rate : growth_rates(cut, samples, 0)) rates.push_back(std::abs(rate));
    if (!std::ranges::all_of(rates, [](double rate) { return std::isfinite(rate); })) return {};
    std::ranges::sort(rates);
    return rates;
}

/// The reach times the rate of the slowest mode. 0 if all modes are neutral.
double lengths_within(const Problem& problem, std::size_t side, double reach) {
    const std::vector<double> rates = rates_within(problem, side, reach);
    if (rates.empty()) return not_a_number;
    const std::vector<double> further = rates_within(problem, side, 2 * reach);
    for (std::size_t i = 0; i < rates.size(); ++i) {
        if (rates[i] > neutral_share * rates.back() && (further.empty() || further[i] > steady_share * rates[i]))
            return reach * rates[i];
    }
    return 0;
}

double first_reach(const Problem& problem, std::size_t side, double length) {
    const auto [first, last] = finite_part(problem.shape().interval);
    const double size = std::max(std::abs(first), std::abs(last));
    const double usual = usual_reach * length;
    double reach = usual;
    const double at_first = lengths_within(problem, side, reach);
    const bool is_too_far = !(at_first <= most_lengths);
    double lengths = at_first;
    for (int step = 0; step < most_rescalings && reach > size * epsilon * 1e6; ++step) {
        if (is_too_far ? lengths <= most_lengths : !(lengths < fewest_lengths)) return reach;
        reach *= is_too_far ? (lengths < 4 * most_lengths ? 0.5 : 0.25) : (lengths > fewest_lengths / 4 ? 2 : 4);
        lengths = lengths_within(problem, side, reach);
    }
    return usual;
}

}  // namespace

Ends least_ends(const Problem& problem) {
    Ends ends = finite_part(problem.shape().interval);
    const Ends core = ends;
    for (const Feature& feature : problem.features()) {
        if (std::isinf(problem.left()) && feature.x < core[0])
            ends[0] = std::min(ends[0], feature.x - widths_of_a_term * feature.width);
        if (std::isinf(problem.right()) && feature.x > core[1])
            ends[1] = std::max(ends[1], feature.x + widths_of_a_term * feature.width);
    }
    return ends;
}

Ends first_ends(const Problem& problem, double length) {
    Ends ends = least_ends(problem);
    if (std::isinf(problem.left())) ends[0] -= first_reach(problem, 0, length);
    if (std::isinf(problem.right())) ends[1] += first_reach(problem, 1, length);
    return ends;
}

Ends moved_out(const Problem& problem, Ends ends, double factor) {
    const Ends core = finite_part(problem.shape().interval);
    for (std::size_t side = 0; side < 2; ++side)
        ends.at(side) = core.at(side) + factor * (ends.at(side) - core.at(side));
    return ends;
}

/// If the error falls like a power p of the reach, a move by the factor f leaves 1 / (f^p - 1) of its change. Without a
/// trend, a change far below the tolerance will do.
bool has_settled(std::span<const Move> moves, double tolerance) {
    const Move& last = moves.back();
    if (last.change <= share_without_trend * tolerance * std::min(1.0, std::log2(last.factor))) return true;
    if (moves.size() < 2 || !(last.change <= tolerance)) return false;
    const Move& before = moves[moves.size() - 2];
    const auto per_octave = [](const Move& move) { return move.change / std::min(1.0, std::log2(move.factor)); };
    const double power =
        std::log(per_octave(before) / per_octave(last)) / std::log(std::max(before.factor, last.factor));
    return last.change <= (std::pow(last.factor, power) - 1) * tolerance / 2;
}

bool is_restless(std::span<const Move> moves) {
    int idle = 0;
    double least = infinity;
    for (const Move& move : moves) {
        idle = move.change < least_progress * least ? 0 : idle + 1;
        least = std::min(least, move.change);
    }
    return idle >= most_idle_moves;
}

double next_factor(std::span<const Move> moves, double tolerance) {
    if (moves.size() < 2) return usual_factor;
    const Move& last = moves.back();
    const Move& before = moves[moves.size() - 2];
    if (last.change <= tolerance) return usual_factor;
    if (!(last.change < least_progress * before.change)) return std::max(factor_without_progress, last.factor);
    const double power = std::log(before.change / last.change) / std::log(before.factor);
    const double expected = last.change * std::pow(last.factor, -power);
    // The next move measures the error of the present ends. If that will pass, it need only be far enough to show it.
    const double wanted = std::max(std::pow(2 * expected / tolerance, 1 / power), std::pow(4, 1 / power));
    return std::clamp(wanted, least_factor, std::min(most_factor, 2 * last.factor));
}

}  // namespace bvplab

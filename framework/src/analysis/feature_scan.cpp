// Finds jumps and narrow terms in a problem of which nothing is known but its values.
#include "analysis/probe_state.hpp"
#include "analysis/singular_points.hpp"
#include "transforms/cut.hpp"

#include <array>

namespace bvplab {
namespace {

constexpr std::size_t scan_points = 16384;
constexpr std::size_t scan_block = 32;
constexpr std::size_t most_features = 256;
/// Enough to bisect down to neighbouring numbers.
constexpr int most_bisections = 80;
/// A change that keeps this share of its size down to neighbouring numbers is a jump.
constexpr double jump_share = 1e-3;
/// A fourth difference below this share of f may be only rounding.
constexpr double rounding_share = 1e4 * epsilon;
/// A feature is this many times rougher than the blocks `reach` away, which is 1 % of the interval.
constexpr double contrast = 20;
constexpr std::size_t reach = 6;
/// Beside a feature, differences down to this share of its own belong to further edges of it.
constexpr double edge_share = 0.01;

/// Bisects towards the larger change of f. A jump keeps its size down to neighbouring numbers.
Feature locate(const Problem& problem, const PerQuantity& state, std::size_t function, double from, double to) {
    const Feature smooth{(from + to) / 2, (to - from) / 3};
    std::array x{from, from, to};
    Samples samples(problem, x);
    double first_change = 0;
    double change = 0;
    for (int step = 0; step < most_bisections; ++step) {
        x[1] = (x[0] + x[2]) / 2;
        if (x[1] == x[0] || x[1] == x[2]) break;
        samples.move_to(x);
        evaluate_at(problem, state, samples);
        const double left = std::abs(samples.f(function, 1) - samples.f(function, 0));
        const double right = std::abs(samples.f(function, 2) - samples.f(function, 1));
        change = std::max(left, right);
        if (step == 0) first_change = change;
        x[left > right ? 2 : 0] = x[1];
    }
    return change > jump_share * first_change ? Feature{x[2], 0} : smooth;
}

double fourth_difference(const Samples& samples, std::size_t function, std::size_t i) {
    const auto f = [&](std::size_t j) { return samples.f(function, j); };
    return std::abs(f(i - 2) - 4 * f(i - 1) + 6 * f(i) - 4 * f(i + 1) + f(i + 2));
}

/// The largest fourth difference in each block of samples, and where it is; 0 where it is only rounding.
std::vector<std::pair<double, std::size_t>> roughness(const Samples& samples, std::size_t function) {
    std::vector<std::pair<double, std::size_t>> blocks(scan_points / scan_block);
    for (std::size_t i = 2; i + 2 < scan_points; ++i) {
        const double difference = fourth_difference(samples, function, i);
        if (difference > rounding_share * std::abs(samples.f(function, i)) && std::isfinite(difference)) {
            blocks[i / scan_block] = std::max(blocks[i / scan_block], {difference, i});
        }
    }
    return blocks;
}

}  // namespace

std::vector<Feature> Problem::features_along(const Solution& /*solution*/) const { return {}; }

std::unique_ptr<Problem> Problem::with_rounded_jumps(const Solution& /*solution*/, double /*share*/) const {
    return nullptr;
}

std::vector<Feature> Problem::features() const {
    if (has_infinite_end(*this)) {
        constexpr std::array reaches{0x1p4, 0x1p10, 0x1p16};
        return features_in_windows(shape().interval, reaches, [&](double from, double to) {
            return std::optional(
                CutProblem(*this, {from, to}).Problem::features());  // NOLINT(misc-no-recursion): it is finite
        });
    }
    std::vector<double> x(scan_points);
    for (std::size_t i = 0; i < scan_points; ++i) {
        x[i] = left() + (right() - left()) * (static_cast<double>(i) + 0.5) / scan_points;
    }
    Samples samples(*this, x);
    const PerQuantity state = state_in_domain(*this, x[scan_points / 2]);
    evaluate_at(*this, state, samples);

    std::vector<Feature> found;
    const std::array<bool, 2> is_singular = singular_ends(*this);
    if (is_singular[0]) found.push_back({left(), 0, true});
    if (is_singular[1]) found.push_back({right(), 0, true});
    for (std::size_t function = 0; function < function_count(); ++function) {
        const auto blocks = roughness(samples, function);
        for (std::size_t b = 0; b < blocks.size() && found.size() < most_features; ++b) {
            const auto [rough, i] = blocks[b];
            const bool is_peak =
                (b == 0 || rough > blocks[b - 1].first) && (b + 1 == blocks.size() || rough >= blocks[b + 1].first);
            const double before = b >= reach ? blocks[b - reach].first : infinity;
            const double after = b + reach < blocks.size() ? blocks[b + reach].first : infinity;
            const bool at_singular_end = (i == 2 && is_singular[0]) || (i + 3 == scan_points && is_singular[1]);
            if (!is_peak || !(rough > contrast * std::min(before, after)) || at_singular_end) continue;
            // A pulse has two jumps, and a difference feels each at four points in a row.
            for (std::size_t j = std::max(i, 2 * scan_block + 2) - 2 * scan_block;
                 j < std::min(i + 2 * scan_block, scan_points - 2); ++j) {
                if (!(fourth_difference(samples, function, j) > edge_share * rough)) continue;
                found.push_back(locate(*this, state, function, x[j - 2], x[std::min(j + 3, scan_points - 1)]));
                j += 3;
            }
        }
    }
    return found;
}

}  // namespace bvplab

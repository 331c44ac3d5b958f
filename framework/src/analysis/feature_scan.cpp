// Finds jumps and narrow terms in a problem of which nothing is known but its values.
#include "analysis/rough_places.hpp"
#include "analysis/singular_points.hpp"
#include "transforms/cut.hpp"

#include <array>

namespace bvplab {
namespace {

constexpr std::size_t scan_points = 16384;
constexpr std::size_t scan_block = 32;
constexpr std::size_t scan_blocks = scan_points / scan_block;
/// Arrays of all the points would cost more in fresh pages than in arithmetic.
constexpr std::size_t points_per_call = 2048;
constexpr std::size_t most_features = 256;
/// A fourth difference below this share of f may be only rounding.
constexpr double rounding_share = 1e4 * epsilon;
/// A feature is this many times rougher than the blocks `reach` away, which is 1 % of the interval.
constexpr double contrast = 20;
constexpr std::size_t reach = 6;
/// Beside a feature, differences down to this share of its own belong to further edges of it.
constexpr double edge_share = 0.01;

/// Samples of the equations at a run of the scan's points, and at two more on each side.
class Stretch {
public:
    Stretch(const Problem& problem, const PerQuantity& state, std::size_t points)
        : problem_(&problem), state_(&state), x_(points + 4, point(0)), samples_(problem, x_) {}

    void move_to(std::size_t first) {
        first_ = first;
        for (std::size_t j = 0; j < x_.size(); ++j)
            x_[j] = point(static_cast<int>(std::clamp<std::size_t>(first + j, 2, scan_points + 1)) - 2);
        samples_.move_to(x_);
        evaluate_at(*problem_, *state_, samples_);
    }

    [[nodiscard]] double point(int i) const {
        return problem_->left() + (problem_->right() - problem_->left()) / scan_points * (i + 0.5);
    }
    [[nodiscard]] double size(std::size_t function, std::size_t i) const {
        return finite_size(samples_.f(function, i - first_ + 2));
    }
    /// For an `i` from 2 to the third last.
    [[nodiscard]] double fourth_difference(std::size_t function, std::size_t i) const {
        const auto f = [&](std::size_t j) { return samples_.f(function, i - first_ + j); };
        return finite_size(f(0) + f(4) - 4 * (f(1) + f(3)) + 6 * f(2));
    }

private:
    static double finite_size(double value) { return std::abs(value) < infinity ? std::abs(value) : 0; }

    const Problem* problem_;
    const PerQuantity* state_;
    std::vector<double> x_;
    Samples samples_;
    std::size_t first_ = 0;
};

struct ScanBlock {
    double roughness = 0;  ///< The largest fourth difference.
    double size = 0;       ///< Of f in the middle.
};

/// A row of blocks for each function.
std::vector<ScanBlock> scan(const Problem& problem, const PerQuantity& state) {
    std::vector<ScanBlock> blocks(problem.function_count() * scan_blocks);
    Stretch stretch(problem, state, points_per_call);
    for (std::size_t first = 0; first < scan_points; first += points_per_call) {
        stretch.move_to(first);
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            for (std::size_t from = first; from < first + points_per_call; from += scan_block) {
                std::array<double, scan_block> differences{};
                for (std::size_t j = 0; j < scan_block; ++j)
                    differences[j] = stretch.fourth_difference(function, from + j);
                if (from == 0) differences[0] = differences[1] = 0;
                if (from + scan_block == scan_points) differences[scan_block - 2] = differences.back() = 0;
                for (std::size_t half = scan_block / 2; half > 0; half /= 2) {
                    for (std::size_t j = 0; j < half; ++j)
                        differences[j] = std::max(differences[j], differences[j + half]);
                }
                blocks[function * scan_blocks + from / scan_block] = {differences[0],
                                                                      stretch.size(function, from + scan_block / 2)};
            }
        }
    }
    return blocks;
}

/// Whether a block is much rougher than those around it, and than rounding would make it.
bool stands_out(std::span<const ScanBlock> blocks, std::size_t b) {
    const ScanBlock& left = blocks[b - std::min<std::size_t>(b, 1)];
    const ScanBlock& right = blocks[std::min(b + 1, blocks.size() - 1)];
    const double rough = blocks[b].roughness;
    const double before = b >= reach ? blocks[b - reach].roughness : infinity;
    const double after = b + reach < blocks.size() ? blocks[b + reach].roughness : infinity;
    // Beside a zero of f, its terms are as large as it is a block away.
    return (b == 0 || rough > left.roughness) && rough >= right.roughness &&
           rough > contrast * std::min(before, after) &&
           rough > rounding_share * std::max({left.size, blocks[b].size, right.size});
}

std::vector<RoughPlace> rough_places(const Problem& problem, const PerQuantity& state,
                                     std::array<bool, 2> is_singular) {
    const std::vector<ScanBlock> all = scan(problem, state);
    std::vector<RoughPlace> places;
    Stretch stretch(problem, state, 5 * scan_block);
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        const auto blocks = std::span(all).subspan(function * scan_blocks, scan_blocks);
        std::size_t i = 2;
        for (std::size_t b = 0; b < scan_blocks && places.size() < most_features; ++b) {
            if (!stands_out(blocks, b)) continue;
            const std::size_t first = (std::max<std::size_t>(b, 2) - 2) * scan_block;
            const std::size_t last = std::min((b + 3) * scan_block, scan_points - 2);
            stretch.move_to(first);
            const auto share_at = [&](std::size_t j) {
                return stretch.fourth_difference(function, j) / blocks[b].roughness;
            };
            if (b == 0 && is_singular[0] && share_at(2) > 1 - edge_share) continue;
            if (b + 1 == scan_blocks && is_singular[1] && share_at(scan_points - 3) > 1 - edge_share) continue;
            // A pulse has two jumps, and a difference feels each at four points in a row.
            for (i = std::max(i, first); i < last; ++i) {
                if (!(share_at(i) > edge_share)) continue;
                const bool is_alone =
                    i >= std::max<std::size_t>(first, 2) + 1 && i + 4 < last &&
                    std::max(share_at(i - 1), share_at(i + 4)) < edge_share &&
                    std::max({share_at(i), share_at(i + 1), share_at(i + 2)}) > contrast * share_at(i + 4);
                places.emplace_back(function, stretch.point(static_cast<int>(i) - 2),
                                    stretch.point(static_cast<int>(std::min(i + 3, scan_points - 1))), is_alone);
                i += 3;
            }
        }
    }
    return places;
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
    const PerQuantity state = state_in_domain(*this, std::lerp(left(), right(), 0.5 + 0.5 / scan_points));
    std::vector<Feature> found;
    const std::array<bool, 2> is_singular = singular_ends(*this);
    if (is_singular[0]) found.push_back({left(), 0, true});
    if (is_singular[1]) found.push_back({right(), 0, true});
    std::ranges::copy(locate_all(*this, state, rough_places(*this, state, is_singular)), std::back_inserter(found));
    return found;
}

}  // namespace bvplab

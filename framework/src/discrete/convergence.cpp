#include "discrete/convergence.hpp"

#include "analysis/scales.hpp"

namespace bvplab {
namespace {

/// Corrections that fall at least this fast leave an error below a quarter of the last one.
constexpr double contraction = 0.2;
/// A correction this small is rounding whatever came before.
constexpr double negligible = 1e-14;
/// A nonlinear iteration that is slow at larger corrections is still on its way.
constexpr double largest_stagnation = 1e-3;
/// Slow corrections of this share of the goal could go on for a thousand steps before they mattered.
constexpr double harmless_share = 1e-3;
/// How far a correction may exceed the modelled noise, which leaves out the rounding inside f.
constexpr double noise_allowance = 100;
/// A quantity vanishes if it is below this share of what it was, and still changes by this share of itself.
constexpr double collapsed_share = 1e-9;
constexpr double unsettled_share = 0.1;

}  // namespace

/// A small correction alone proves little where the equations are steep, so from a guess it must also be far
/// smaller than the one before.
Convergence judge_correction(const Correction& correction) {
    const bool contracts = correction.size <= contraction * correction.previous || correction.size <= negligible;
    if (correction.size <= correction.goal && (contracts || correction.is_linear || correction.starts_solved))
        return Convergence::reached;
    const bool is_slow = !correction.repeats && correction.size > contraction * correction.previous;
    return is_slow && (correction.size < largest_stagnation || correction.is_linear) ? Convergence::stagnates
                                                                                     : Convergence::not_yet;
}

bool is_explained_by_rounding(const PerQuantity& change, const PerQuantity& scales, double goal,
                              const PerQuantity& noise) {
    for (std::size_t i = 0; i < change.size(); ++i) {
        if (change[i] > std::max(harmless_share * goal * scales[i], noise.empty() ? 0 : noise_allowance * noise[i]))
            return false;
    }
    return true;
}

PerQuantity iteration_scales(const PerQuantity& sizes, const PerQuantity& guessed, const PerQuantity& noise,
                             double goal) {
    PerQuantity scales = guessed;
    for (std::size_t i = 0; i < scales.size(); ++i) {
        if (sizes[i] == 0) continue;
        const bool is_small = !noise.empty() && sizes[i] < small_share * guessed[i];
        const double floor = is_small ? std::min(noise_margin * noise[i] / goal, guessed[i]) : 0;
        scales[i] = std::max({sizes[i], floor, least_scale});
    }
    return scales;
}

void Vanishing::see(const PerQuantity& sizes, const PerQuantity& change) {
    peaks_ = larger_of(sizes, peaks_);
    sizes_ = sizes;
    change_ = change;
}

std::vector<bool> Vanishing::quantities(const Problem& problem) const {
    const auto has_collapsed = [&](std::size_t i) { return sizes_[i] < collapsed_share * peaks_[i]; };
    const PerQuantity change = without_derivatives(problem, change_);
    bool is_vanishing = false;
    for (std::size_t i = 0; i < change.size(); ++i)
        is_vanishing |= has_collapsed(i) && change[i] > unsettled_share * sizes_[i];
    if (!is_vanishing) return {};
    std::vector<bool> vanishes(sizes_.size());
    for (std::size_t i = 0; i < vanishes.size(); ++i) vanishes[i] = has_collapsed(i);
    for_each_derivative(problem, [&](std::size_t state) { vanishes[state] = vanishes[state - 1]; });
    return vanishes;
}

}  // namespace bvplab

#include "analysis/scales.hpp"

namespace bvplab {
namespace {

/// No choice of units puts a function this far below another.
constexpr double vanishing_function = 1e-40;
/// A derivative below this share of its function over the length has lost half its digits to that function's rounding.
constexpr double vanishing_derivative = 1e-8;

double per_length(const Problem& problem, double size) {
    return std::clamp(size / length_of(problem), least_scale, greatest_scale);
}

}  // namespace

PerQuantity guessed_scales(const Problem& problem, const PerQuantity& sizes) {
    double largest = 0;
    for (std::size_t function = 0; function < problem.function_count(); ++function)
        largest = std::max(largest, sizes[problem.first_state(function)]);
    for (std::size_t i = problem.state_count(); i < sizes.size(); ++i) largest = std::max(largest, sizes[i]);
    PerQuantity scales(sizes.size(), std::isnormal(largest) ? largest : 1);
    for_each_derivative(problem, [&](std::size_t state) {
        scales[state] = per_length(problem, std::max(scales[state - 1], sizes[state - 1]));
    });
    return scales;
}

PerQuantity typical_scales(const Problem& problem, const PerQuantity& sizes) {
    PerQuantity scales = guessed_scales(problem, sizes);
    for (std::size_t i = 0; i < scales.size(); ++i) {
        if (sizes[i] > vanishing_function * scales[i] && std::isfinite(sizes[i])) scales[i] = sizes[i];
    }
    for_each_derivative(problem, [&](std::size_t state) {
        const double from_below = per_length(problem, scales[state - 1]);
        if (!(sizes[state] > vanishing_derivative * from_below)) scales[state] = from_below;
    });
    return scales;
}

bool may_be_lost(const Problem& problem, const PerQuantity& sizes, double tolerance) {
    const PerQuantity guessed = guessed_scales(problem, sizes);
    const double share = std::clamp(rounding_reach / tolerance, vanishing_derivative, small_share);
    for (std::size_t i = 0; i < sizes.size(); ++i) {
        if (sizes[i] > 0 && sizes[i] < share * guessed[i]) return true;
    }
    return false;
}

}  // namespace bvplab

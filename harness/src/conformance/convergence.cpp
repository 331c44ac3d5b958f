#include "conformance/convergence.hpp"

#include <algorithm>
#include <cmath>

namespace harness {
namespace {

/// With each doubling the order grows by 2 for exp(-c N), and by the root of 2 for exp(-c sqrt(N)).
constexpr double least_growth_of_order = 1.25;

double order_at(std::span<const Rung> rungs, std::size_t i) { return std::log2(rungs[i - 1].error / rungs[i].error); }

}  // namespace

std::optional<double> final_order(std::span<const Rung> rungs) {
    const auto above = static_cast<std::size_t>(std::ranges::find_if(rungs, &Rung::is_rounding) - rungs.begin());
    if (above < 2) return std::nullopt;
    return above < rungs.size() ? std::max(order_at(rungs, above - 1), order_at(rungs, above))
                                : order_at(rungs, above - 1);
}

double least_passing_order(double declared) { return 0.93 * declared - 0.25; }

bool falls_exponentially(std::span<const Rung> rungs) {
    if (std::ranges::any_of(rungs, &Rung::is_rounding)) return true;
    const std::size_t last = rungs.size() - 1;
    return rungs.size() > 2 && order_at(rungs, last) > std::max(1.0, least_growth_of_order * order_at(rungs, last - 1));
}

}  // namespace harness

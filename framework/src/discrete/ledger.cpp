#include "discrete/ledger.hpp"

#include <algorithm>

namespace bvplab {

CheckingScope::CheckingScope(Ledger& ledger)
    : ledger_(&ledger), own_(ledger.work - ledger.checking.work), start_(std::chrono::steady_clock::now()) {
    ++ledger.open_checks;
}

CheckingScope::~CheckingScope() {
    if (--ledger_->open_checks > 0) return;
    ledger_->checking.work = ledger_->work - own_;
    ledger_->checking.seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

/// A method of order p is taken to have about p unknowns per function and interval, to be eliminated within a band. The
/// coefficients are rough fits to collocation's time and memory.
IntervalCost interval_cost(const Problem& problem, const MethodTraits& traits) {
    // Exchanges of rows triple a band, and on a grid it is some times wider than an equation has terms.
    constexpr double band_per_entry = 8;
    const auto quantities = static_cast<double>(problem.quantity_count());
    const auto functions = static_cast<double>(problem.function_count());
    const double entries = std::max(1.0, static_cast<double>(problem.shape().jacobian.size()) / functions);
    const double inner = functions * traits.order.between_nodes;
    const double band = std::min(functions, band_per_entry * entries) * traits.order.between_nodes;
    const double residual = 30 + 3 * inner * quantities;
    return {residual, 2 * residual + 0.02 * inner * band * quantities + 0.2 * quantities * quantities * quantities,
            300 + 6 * band * (inner + quantities) + 60 * quantities * quantities};
}

double dense_cost(const Matrix& matrix) {
    const auto rows = static_cast<double>(matrix.size());
    return dynamic_cast<const DenseMatrix*>(&matrix) != nullptr ? rows * rows * (300 + rows / 3) : 0;
}

std::size_t default_max_intervals(const IntervalCost& cost, const MethodTraits& traits) {
    constexpr double most_bytes = 1.5e9;
    constexpr double fewest = 16;
    // What orders 1 and 2 need for a tolerance of 1e-6 and 1e-10. Beyond that, rounding undoes the refinement.
    const double most = traits.order.at_nodes == 1 ? 2e6 : traits.order.at_nodes == 2 ? 5e5 : 1e5;
    const double halves = traits.estimates_own_error ? 1 : 2;
    return static_cast<std::size_t>(std::clamp(most_bytes / (halves * cost.bytes), fewest, most));
}

std::size_t highest_adapted_degree(const Problem& problem) {
    // Twice this many rows are factored in about a fifth of a second.
    constexpr std::size_t most_rows = 400;
    constexpr std::size_t lowest = 16;
    return std::max(lowest, most_rows / problem.function_count());
}

}  // namespace bvplab

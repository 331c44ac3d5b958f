#include "core/traits.hpp"

#include <algorithm>

namespace bvplab {
namespace {

/// A higher order changes no decision, and would overflow the powers taken of it.
constexpr int highest_order = 24;
/// Doubling a degree that has begun to resolve the solution gains at least what this order would.
constexpr int order_of_doubling = 8;
/// Any number would do to ask whether there are nodes, but some rules need a few.
constexpr std::size_t trial_intervals = 8;

}  // namespace

double MethodTraits::gap_at_nodes() const { return std::min(0.5, 2.0 / (order.between_nodes * order.between_nodes)); }

MethodTraits traits_of(const Problem& problem, const Discretization& method, const Discretization* companion) {
    const Rates rates = method.declared_rates();
    Order order = rates.is_exponential ? Order{order_of_doubling, order_of_doubling} : method.order();
    if (rates.derivative_order > 0 && problem.state_count() > problem.function_count())
        order.between_nodes = std::min(order.between_nodes, rates.derivative_order);
    order.between_nodes = std::clamp(order.between_nodes, 1, highest_order);
    // The difference from a weaker companion is that one's error, and is one order lower in a derivative.
    const int other = companion != nullptr ? companion->order().between_nodes : order.between_nodes;
    const int estimated = other < order.between_nodes ? std::max(1, other - 1) : order.between_nodes;
    const bool has_own_nodes = !method.own_nodes(problem, trial_intervals).empty();
    return {order,
            estimated,
            companion != nullptr,
            has_own_nodes || rates.is_exponential || method.needs_uniform_mesh(),
            has_own_nodes,
            rates.is_exponential};
}

}  // namespace bvplab

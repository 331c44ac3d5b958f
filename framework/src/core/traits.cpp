#include "core/traits.hpp"

#include <algorithm>

namespace bvplab {
namespace {

/// A higher order changes no decision, and would overflow the powers taken of it.
constexpr int highest_order = 24;

}  // namespace

double MethodTraits::gap_at_nodes() const { return std::min(0.5, 2.0 / (order.between_nodes * order.between_nodes)); }

MethodTraits traits_of(const Discretization& method, const Discretization* companion) {
    Order order = method.order();
    order.between_nodes = std::clamp(order.between_nodes, 1, highest_order);
    // The difference from a weaker companion is that one's error, and is one order lower in a derivative.
    const int other = companion != nullptr ? companion->order().between_nodes : order.between_nodes;
    const int estimated = other < order.between_nodes ? std::max(1, other - 1) : order.between_nodes;
    return {order, estimated, companion != nullptr, method.needs_uniform_mesh()};
}

}  // namespace bvplab

#pragma once

#include "graph/graph.hpp"

#include <bvplab/problem.hpp>

namespace bvplab {

/// The jumps, kinks and narrow terms of `roots` between `left` and `right`, found from the zeros and extrema of the
/// arguments of their functions. Nothing if the expressions are too many or too wild to be searched.
std::optional<std::vector<Feature>> find_features(Graph& graph, std::span<const NodeId> roots, double left,
                                                  double right);

/// Whether a node in the variable alone keeps its value across all the places where it switches.
bool is_continuous(Graph& graph, NodeId node, double left, double right);

}  // namespace bvplab

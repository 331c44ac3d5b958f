#pragma once

#include "graph/graph.hpp"

#include <bvplab/problem.hpp>

namespace bvplab {

/// The jumps, kinks and narrow terms of `roots` between `left` and `right`, found from the zeros and extrema of the
/// arguments of their functions. Nothing if the expressions are too many or too wild to be searched.
std::optional<std::vector<Feature>> find_features(Graph& graph, std::span<const NodeId> roots, double left,
                                                  double right);

/// The same on an interval whose ends may be infinite.
std::optional<std::vector<Feature>> find_features(Graph& graph, std::span<const NodeId> roots,
                                                  std::span<const double> interval);

/// Whether a node in the variable alone keeps its value across all the places where it switches.
bool is_continuous(Graph& graph, NodeId node, std::span<const double> interval);

}  // namespace bvplab

#pragma once

#include "graph/graph.hpp"

namespace bvplab {

/// The argument u of each jump that the solution places: that of sign(u) or floor(u), and b - a of a < b.
std::vector<NodeId> jump_arguments(Graph& graph, std::span<const NodeId> roots);

/// The roots with those jumps made smooth. `widths` holds, for each argument, the distance over which its jump is
/// spread.
std::vector<NodeId> round_jumps(Graph& graph, std::span<const NodeId> roots, std::span<const double> widths);

}  // namespace bvplab

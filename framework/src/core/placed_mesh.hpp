#pragma once

#include <bvplab/internal/nodes.hpp>
#include <bvplab/mesh.hpp>

namespace bvplab {

/// The mesh of nodes without a fault that holds the problem's breakpoints. The nearest inner node moves onto each, or
/// if that one is a breakpoint already, a node is added.
Mesh mesh_through_breaks(const Problem& problem, std::vector<double> nodes);

/// Whether the intervals between any two breaks are equal, but for rounding.
bool has_equal_intervals(const Mesh& mesh);

}  // namespace bvplab

#pragma once

#include <bvplab/mesh.hpp>

namespace bvplab {

/// A stretch on which no interval should be wider than `width`.
struct WidthLimit {
    double from, to, width;
    bool is_oscillation = false;  ///< Else it allows for a layer that may not be there.
};

/// Adds the limits that keep a mesh from stepping over something of this width at `x`.
void limit_around(double x, double width, std::vector<WidthLimit>& limits);

/// The problem's breakpoints, and the jumps among its features.
std::vector<double> breaks_of(const Problem& problem, std::span<const Feature> features);

/// Makes a mesh in which interval i of `old` becomes `factors[i]` intervals, or more where `limits` say so, by
/// equidistribution. Neighbours differ in width by a bounded ratio. It has at most about `most` intervals.
Mesh design_mesh(const Mesh& old, std::span<const double> factors, std::span<const WidthLimit> limits,
                 std::span<const double> breaks, std::size_t most);

/// Whether no interval is over 8 times as wide as a limit allows.
bool respects(const Mesh& mesh, std::span<const WidthLimit> limits);

/// Every second node, and the breaks.
Mesh coarsened(const Mesh& mesh);

}  // namespace bvplab

#pragma once

#include <bvplab/mesh.hpp>

namespace bvplab {

/// A stretch on which no interval should be wider than `width`.
struct WidthLimit {
    double from, to, width;
};

/// The least width of an interval at `x`.
double narrowest_width(double x, double length);

/// Makes a mesh in which interval i of `old` becomes `factors[i]` intervals, or more where `limits` say so, by
/// equidistribution. Neighbours differ in width by a bounded ratio. It has at most about `most` intervals.
Mesh design_mesh(const Mesh& old, std::span<const double> factors, std::span<const WidthLimit> limits,
                 std::span<const double> breaks, std::size_t most);

/// Whether no interval is far wider than a limit allows.
bool respects(const Mesh& mesh, std::span<const WidthLimit> limits);

}  // namespace bvplab

#pragma once

#include "core/per_quantity.hpp"

#include <bvplab/solution.hpp>

namespace bvplab {

/// All coefficients, as the constructor of Solution takes them.
std::span<const double> coefficients_of(const Solution& solution);

/// factor * a + other_factor * b, the unknowns included. Both have the same mesh and the same number of terms.
Solution combination(const Problem& problem, double factor, const Solution& a, double other_factor, const Solution& b);

/// The polynomials of degree 4 that follow a solution on another mesh of the same interval.
Solution resampled(const Problem& problem, const Solution& solution, const Mesh& mesh);

/// From one node to another.
Solution part_of(const Problem& problem, const Solution& solution, std::size_t first, std::size_t last);

/// The states at `x`, and the unknowns.
PerQuantity quantities_at(const Solution& solution, double x);

/// The largest magnitude of each quantity at the nodes and on average over an interval: never too large.
/// Zeros for an empty solution.
PerQuantity magnitudes(const Problem& problem, const Solution& solution);

/// The places of the breaks of a mesh.
std::vector<double> break_points(const Mesh& mesh);

/// Every second node, and the breaks.
Mesh coarsened(const Mesh& mesh);

}  // namespace bvplab

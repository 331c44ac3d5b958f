#pragma once

#include "meshing/attempt.hpp"

namespace bvplab {

/// The intervals whose residual `rms` is above the run's residual_tolerance, and that are worth splitting. No mesh
/// removes the residual where f is unbounded, or where it jumps as the solution crosses a level. The second is known by
/// an interval so narrow that what lies in it cannot matter to the error.
std::vector<std::size_t> intervals_above_residual(const Run& run, const Problem& problem, const Solution& solution,
                                                  std::span<const double> rms);

/// Goes on from a solution whose error meets the tolerance, until its residual does too or the mesh is at its limit.
Attempt refine_for_residual(Run& run, const Problem& problem, Attempt found);

}  // namespace bvplab

#pragma once

#include "posed/tails.hpp"

/// A start between ends that lie further out.
namespace bvplab {

std::array<bool, 2> infinite_sides(const Problem& problem);

/// For a first guess at the tails: a function whose derivative is given at infinity grows with that.
Degrees degrees_by_conditions(const Problem& problem);

/// The new intervals grow with the distance.
Mesh extended_mesh(const Problem& problem, const Mesh& mesh, Ends ends);
/// With its tails, on such a mesh.
Solution extended(const Problem& problem, const Solution& solution, const Degrees& degrees, Ends ends);

}  // namespace bvplab

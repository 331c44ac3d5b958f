#pragma once

#include "posed/tails.hpp"

/// A start between ends that lie further out.
namespace bvplab {

std::array<bool, 2> infinite_sides(const Problem& problem);

/// For a first guess at the tails: a function whose derivative is given at infinity grows with that.
Degrees degrees_by_conditions(const Problem& problem);

/// With its tails, on a mesh whose new intervals grow with the distance.
Solution extended(const Problem& problem, const Solution& solution, const Degrees& degrees, Ends ends);

}  // namespace bvplab

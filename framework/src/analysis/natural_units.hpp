#pragma once

#include <bvplab/problem.hpp>

namespace bvplab {

/// For each function of a linear problem a power of 2, such that in these units each drives the next by about its own
/// size across the interval. The first function has the unit 1, and so has one that nothing links to it.
std::vector<double> natural_units(const Problem& problem);

}  // namespace bvplab

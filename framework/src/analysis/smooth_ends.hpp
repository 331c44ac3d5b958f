#pragma once

#include "core/per_quantity.hpp"

#include <bvplab/solution.hpp>

/// Whether a solution holds the layer that the Jacobian allows for at an end.
///
/// For u'' = f(x, u) with u given at the end, u'' is known there before any solve, and a layer would make it huge. With
/// slopes in f or in the conditions nothing is known, and a layer may even be what makes the problem singular.
namespace bvplab {

/// The ends of such a problem at which u'' is as small as that of a smooth function. A weak layer may still be there.
Few<double, 2> ends_that_look_smooth(const Problem& problem);

/// The error of a slope, over the one `allowed`, that would explain how far the solution misses the equations at the
/// end `x`. A layer thinner than the share `gap` of the interval beside it changes a slope by less than that error.
double hidden_layer_ratio(const Problem& problem, const Solution& solution, double x, double gap,
                          const PerQuantity& allowed);

}  // namespace bvplab

#pragma once

#include "posed/path.hpp"

/// Numbers from one row along a path. Each is NaN if there is none.
namespace bvplab {

/// On the right of `x`, unless `side` is negative. An infinite end stands for the cut.
double value_on(const SolutionPath& path, const Rows& row, double x, int side);
double integral_on(const SolutionPath& path, const Rows& row, double from, double to, double tolerance);
/// With a `sign` of -1, the minimum.
double maximum_on(const SolutionPath& path, const Rows& row, double sign);

}  // namespace bvplab

#pragma once

#include "analysis/singular_points.hpp"
#include "transforms/trimmed.hpp"

namespace bvplab {

/// The slivers to cut off an eigenproblem, at those singular ends where the eigenfunctions follow a fractional power.
/// No mesh can stand in for that: away from 0 rounding leaves it too few digits, and where two exponents coincide its
/// error falls only with the logarithm of the width. `mu` is about as large as any that is sought.
std::vector<Trim> find_trims(const Problem& problem, std::span<const SingularSide> sides, double mu, double tolerance);

}  // namespace bvplab

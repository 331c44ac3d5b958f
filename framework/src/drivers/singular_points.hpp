#pragma once

#include "drivers/indicator.hpp"

namespace bvplab {

/// Where f grows like |x - s|^-b, a method misses the part of its integral that lies next to s, and a second solve
/// misses nearly the same. This raises the local errors by that part, and returns its ratio to the error allowed.
double add_singular_errors(const Run& run, const Problem& problem, const Solution& solution,
                           std::span<const double> allowed, LocalErrors& errors);

/// A failure if so many solutions of a linear equation vanish at a singular end that its conditions there say too
/// little.
Outcome check_singular_ends(const Run& run, const Problem& problem);

/// A failure if more solutions pass continuously through a singular point inside the interval than the conditions can
/// fix. The equations are linearized at `solution`, which may be empty for a linear problem.
Outcome check_inner_singular_points(const Run& run, const Problem& problem, const Solution& solution);

}  // namespace bvplab

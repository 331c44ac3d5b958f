#pragma once

#include "analysis/singular_points.hpp"

#include <bvplab/outcome.hpp>

/// Whether the conditions pick exactly one solution that stays bounded at the singular points. No mesh can show
/// that, since a polynomial is bounded anyway.
namespace bvplab {

/// A failure if a term cannot be integrated, or if more solutions vanish at a point than the conditions can fix.
Outcome check_singular_points(const Problem& problem, std::span<const SingularSide> sides);

/// What about the singular points may explain a failure, or nothing. It goes beyond the check: more conditions than
/// bounded solutions may still happen to agree.
std::string suspicion_of(const Problem& problem, std::span<const SingularSide> sides);

/// A failure if the conditions at a singular end hold a state where its term is unbounded, as y'(0) = 1 does for
/// y' / x. `sides` are those along a solution, and `scales` are its scales.
Outcome check_singular_conditions(const Problem& problem, std::span<const SingularSide> sides, const Solution& solution,
                                  const PerQuantity& scales);

}  // namespace bvplab

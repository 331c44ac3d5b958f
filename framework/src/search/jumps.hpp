#pragma once

#include "meshing/attempt.hpp"

#include <optional>

namespace bvplab {

/// For equations with a jump whose place depends on the solution. Their discrete form is discontinuous and may have no
/// root, and its Jacobian does not know that the jump moves. So this solves with the jumps rounded off, and sharpens
/// them until that no longer changes the solution. Nothing if the problem has no such jumps, or no solution was found.
std::optional<Attempt> solve_with_rounded_jumps(Run& run, const Problem& problem, const Attempt& start, bool may_ease);

}  // namespace bvplab

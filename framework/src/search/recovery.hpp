#pragma once

#include "meshing/attempt.hpp"

namespace bvplab {

/// Solves from the best start known, and on failure tries the other ways in turn, within the run's budget.
/// A success has passed the gate, and a failure is explained.
Attempt find_solution(Run& run, const Problem& problem);

}  // namespace bvplab

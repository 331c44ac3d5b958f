#pragma once

#include "meshing/attempt.hpp"

namespace bvplab {

/// Solves to the run's tolerance from one start, and takes the result through the gate.
Attempt checked_attempt(Run& run, const Problem& problem, const Attempt& start, Footing footing,
                        std::size_t least_intervals = 0);

/// Solves a relative of the problem just well enough to start the next from.
Attempt step_on_the_way(Run& run, const Problem& problem, const Attempt& start);

}  // namespace bvplab

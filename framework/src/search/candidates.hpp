#pragma once

#include "meshing/attempt.hpp"

namespace bvplab {

/// Solves from one start, and takes the result through the gate.
Attempt checked_attempt(Run& run, const Problem& problem, const Attempt& start, Goal goal);
/// To the run's tolerance.
inline Attempt checked_attempt(Run& run, const Problem& problem, const Attempt& start, Footing footing,
                               std::size_t least_intervals = 0, double share_of_tolerance = 1) {
    return checked_attempt(run, problem, start,
                           {share_of_tolerance * run.options->tolerance, footing, false, least_intervals});
}

/// Newton's method converges from a start this near in two or three steps.
inline constexpr double loose_steps = 3e-3;
/// Unless the problem magnifies the local errors, as where little holds a shock in place. Then it takes the square.
inline constexpr double close_steps = loose_steps * loose_steps;

/// Solves a relative of the problem just well enough to start the next from: its local errors meet `tolerance`.
Attempt step_on_the_way(Run& run, const Problem& problem, const Attempt& start, double tolerance = loose_steps);

}  // namespace bvplab

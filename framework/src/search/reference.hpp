#pragma once

#include "meshing/attempt.hpp"

#include <optional>

namespace bvplab {

/// The options with which the reference method and the default solvers give a second opinion on a run, well within
/// its tolerance. Nothing if there is no reference method.
std::optional<SolveOptions> reference_options(const Run& run, const Problem& problem);

/// The SecondOpinion of the gate.
Attempt consult_reference(Run& run, const Problem& problem, const Solution& nearby);

/// If the `suspect` quantity of a solution is a small difference of the others, asks the reference method which
/// quantities are zero, and sets the run's scales_of_zeros. Once they are set it does nothing. True if any is zero.
bool find_zeros(Run& run, const Problem& problem, const Solution& solution, std::size_t suspect);

}  // namespace bvplab

#pragma once

#include "meshing/attempt.hpp"

#include <optional>

namespace bvplab {

/// The options with which the reference method and the default solvers give a second opinion on a run, well within
/// its tolerance. Nothing if there is no reference method.
std::optional<SolveOptions> reference_options(const Run& run, const Problem& problem);

/// The SecondOpinion of the gate.
Attempt consult_reference(Run& run, const Problem& problem, const Solution& nearby);

}  // namespace bvplab

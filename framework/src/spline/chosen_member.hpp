#pragma once

#include "meshing/attempt.hpp"

#include <optional>

namespace bvplab {

/// A solution that is not isolated, but that the guess determines all the same: the problem is regular at the guess,
/// and Newton's method leads from there to the same solution on different meshes. That is never so for a linear
/// problem. Nothing if it is not so, or if the solution is isolated.
std::optional<Attempt> member_chosen_by(Run& run, const Problem& problem, const Solution& guess);

}  // namespace bvplab

#pragma once

#include "search/path.hpp"

#include <optional>

/// What to tell the user when no way has led to a solution.
namespace bvplab {

/// Each adds the place and the advice to a failure, and leaves a success as it is. `fold` is where easing turned back.
Attempt explain_linear(const Problem& problem, Attempt result);
Attempt explain_search(const Problem& problem, Attempt best, const std::optional<PathEnd>& fold);

/// Decides whether a singular matrix or a fold is the fault of the problem, or of the methods and the mesh chosen.
void assign_blame(Run& run, const Problem& problem, Attempt& failed);

}  // namespace bvplab

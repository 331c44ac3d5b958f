#pragma once

#include "drivers/attempt.hpp"

namespace bvplab {

/// Turns a success into a failure if the solution proves to be one of many, or to be held in place by the mesh alone.
void confirm_isolation(Run& run, const Problem& problem, Attempt& found);

}  // namespace bvplab

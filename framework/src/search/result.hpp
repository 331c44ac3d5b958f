#pragma once

#include "meshing/attempt.hpp"

namespace bvplab {

/// What the caller gets of the last attempt of a run.
Result result_of(const Run& run, Attempt found);

}  // namespace bvplab

#pragma once

#include "meshing/attempt.hpp"

#include <functional>

namespace bvplab {

using Family = std::function<std::unique_ptr<Problem>(double)>;

/// Solves family(from) from any start, follows that solution, and solves `target`, which is family(to), from its end.
Attempt continue_to(Run& run, const Family& family, const Problem& target, double from, double to);

}  // namespace bvplab

#pragma once

#include "drivers/attempt.hpp"

namespace bvplab {

/// Solves from the best start known, and on failure tries the other ways in turn.
Attempt solve_from_any_start(Run& run, const Problem& problem);

/// " near x = 0.5", where the equations are not finite or furthest from being met. Empty if that is not known.
std::string place_of_trouble(const Problem& problem, const Solution& iterate);

}  // namespace bvplab

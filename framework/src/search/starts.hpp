#pragma once

#include <bvplab/solution.hpp>

#include <optional>

namespace bvplab {

/// The problem's guess, with fit_to_conditions() for the functions that have none. Nothing if none has.
/// Throws InputError if a guess is not finite.
std::optional<Solution> guessed_start(const Problem& problem, double bump_height);

/// An earlier solution on the interval of this problem. Throws InputError if it has other functions.
Solution stretched(const Problem& problem, const Solution& earlier);

}  // namespace bvplab

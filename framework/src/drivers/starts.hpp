#pragma once

#include <bvplab/solution.hpp>

#include <optional>

namespace bvplab {

/// Polynomials of low degree that meet the linear conditions. They are `level` times a positive bump, corrected
/// by the lowest powers that will do; `level` is relative to the values that the conditions give.
Solution own_start(const Problem& problem, double level);

/// The problem's guess, with own_start() for the functions that have none. Nothing if none has.
/// Throws InputError if a guess is not finite.
std::optional<Solution> guessed_start(const Problem& problem, double level);

/// An earlier solution on the interval of this problem. Throws InputError if it has other functions.
Solution stretched(const Problem& problem, const Solution& earlier);

}  // namespace bvplab

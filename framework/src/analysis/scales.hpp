#pragma once

#include "core/solution_algebra.hpp"

/// What each quantity is measured against. `sizes` are the magnitudes() of a solution or an iterate.
namespace bvplab {

/// A quantity below this share of the scale that the others give it is a small difference of them.
inline constexpr double small_share = 0.01;
/// How far rounding in the others may reach into a quantity before that counts as ill-conditioning.
inline constexpr double rounding_reach = 1000 * epsilon;
/// A value within this many times its noise may be nothing but noise.
inline constexpr double noise_margin = 30;
/// Scales stay within these, so that their products and quotients do not overflow.
inline constexpr double least_scale = 1e-280;
inline constexpr double greatest_scale = 1e280;

/// A cheap guess at each magnitude from the others: a derivative like its function over the length of the interval,
/// and a function like the largest function. All are positive. It depends on the units, so it may steer the work, as
/// in the choice of pivots, but must never excuse an error.
PerQuantity guessed_scales(const Problem& problem, const PerQuantity& sizes);

/// The magnitudes, with guessed scales in place of those that are zero or nearly so.
PerQuantity typical_scales(const Problem& problem, const PerQuantity& sizes);

/// Whether a quantity is so far below its guessed scale that rounding might be all there is to it.
bool may_be_lost(const Problem& problem, const PerQuantity& sizes, double tolerance);

/// The magnitude that the other quantities would give each one if their terms did not cancel, or 0 if none touches
/// it. It comes from the derivatives of the equations and conditions along the solution, so units do not matter.
PerQuantity inherited_scales(const Problem& problem, const Solution& solution, const PerQuantity& sizes);

}  // namespace bvplab

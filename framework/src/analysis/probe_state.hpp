#pragma once

#include "core/per_quantity.hpp"

#include <bvplab/samples.hpp>

/// Values of the quantities at which to look at the equations before there is a solution.
namespace bvplab {

/// Values near 1/2 with no pattern that would make terms vanish or cancel.
PerQuantity generic_state(const Problem& problem);

/// The generic state if the equations are finite there at `x`. Else one near the guess or the conditions at which
/// they are, if there is one.
PerQuantity state_in_domain(const Problem& problem, double x);

/// Evaluates with the same values of the quantities at all points.
void evaluate_at(const Problem& problem, const PerQuantity& state, Samples& samples);
void evaluate_with_jacobian_at(const Problem& problem, const PerQuantity& state, Samples& samples);

}  // namespace bvplab

#pragma once

#include <array>
#include <functional>
#include <optional>

/// Roots of one equation in one value.
namespace bvplab {

/// Gives the residual and its slope.
using Equation = std::function<std::array<double, 2>(double)>;

/// The root that a damped Newton iteration reaches from `start`, or else the nearest that changes the sign. Or NaN.
double root_from(const Equation& equation, double start);

/// Another root than `known` at which the sign changes, if a search over all magnitudes finds one.
std::optional<double> other_root(const Equation& equation, double known);

/// To rounding, for a function that is not of one sign at the two ends.
double sign_change(const std::function<double(double)>& function, double from, double to);

}  // namespace bvplab

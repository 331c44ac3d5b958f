#pragma once

#include <optional>
#include <span>
#include <vector>

/// Polynomials through values at a few distinct nodes.
namespace bvplab {

/// The value of the polynomial at `x` is the sum of these times its values at the nodes.
std::vector<double> lagrange_weights(std::span<const double> nodes, double x);

/// The zero of the polynomial, or with `of_slope` that of its derivative, that is nearest to 0 and within `reach`.
std::optional<double> nearest_zero(std::span<const double> nodes, std::span<const double> values, bool of_slope,
                                   double reach);

}  // namespace bvplab

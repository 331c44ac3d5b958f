#pragma once

#include <bvplab/solution.hpp>

#include <array>

namespace bvplab {

/// The plain fit first, then bumps that leave the edge of a domain or a singular Jacobian, from gentle to wild.
inline constexpr std::array bump_heights{0.0, 0.5, 0.02, -0.5, 5.0, 100.0, -10.0};

/// Polynomials of low degree that meet the linear conditions. They are a positive bump, corrected by the lowest
/// powers that will do. Its `height` is relative to the values that the conditions give.
Solution fit_to_conditions(const Problem& problem, double height);

std::vector<double> starting_unknowns(const Problem& problem);

}  // namespace bvplab

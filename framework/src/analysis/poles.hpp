#pragma once

#include <bvplab/solution.hpp>

#include <optional>

namespace bvplab {

/// A place near which a denominator of the equations changes its sign along the solution, if there is one.
std::optional<double> crossed_pole(const Problem& problem, const Solution& solution);

}  // namespace bvplab

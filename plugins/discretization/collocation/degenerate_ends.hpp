#pragma once

#include <bvplab/problem.hpp>

#include <array>

namespace collocation {

using DegenerateEnds = std::array<bool, 2>;

/// Whether at the left end, and at the right, a solution vanishes with all its states, as x^2 does for
/// y'' = 2 y / x^2. The states at one node then do not fix the stage values of the interval at that end.
DegenerateEnds degenerate_ends(const bvplab::Problem& problem);

}  // namespace collocation

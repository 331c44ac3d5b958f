#pragma once

#include <bvplab/problem.hpp>

namespace collocation {

/// Which of the two outer intervals are taken from right to left.
struct Turned {
    bool first = false;
    bool last = true;
};

/// The stage values of an interval are eliminated in favour of the states at the node that it starts from, which
/// fails if those do not fix the solution. Next to a singular end, start from that end, unless a solution vanishes
/// there with all its states, as x^2 does for y'' = 2 y / x^2.
Turned directions_for(const bvplab::Problem& problem);

}  // namespace collocation

#pragma once

#include "branches/members.hpp"

namespace bvplab {

/// The largest difference between the functions and unknowns of two solutions in the user's terms. Each is relative to
/// its largest size in them or in `nearby`, and one that is zero in all three does not count.
double distance_between(const Problem& problem, const Solution& a, const Solution& b, const Solution& nearby);

/// Whether two special points are one, within what their errors allow.
bool is_same_point(const SweepPoint& a, const SweepPoint& b, const SweepPoint& nearby, const Members& members);

}  // namespace bvplab

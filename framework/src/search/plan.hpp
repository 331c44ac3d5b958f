#pragma once

#include "core/per_quantity.hpp"

/// What to try, and in which order.
namespace bvplab {

enum class Way {
    quickly,         ///< Newton's method, giving up early.
    patiently,       ///< The same with every effort.
    finer,           ///< The same on a finer first mesh.
    rounding_jumps,  ///< Only if the equations jump with the solution.
    easing,
    easing_closely,  ///< Only if easing got to the problem itself, but not near enough to its solution.
    pseudo_time,
};

using Ways = Few<Way, 6>;

/// From the user's guess. It picks the solution, so the ways that stay nearest to it come first.
Ways ways_from_guess(bool has_fixed_mesh);

/// From one of the framework's own starts, after `earlier` that were usable. The first deserves the most.
Ways ways_from_own_start(int earlier);

}  // namespace bvplab

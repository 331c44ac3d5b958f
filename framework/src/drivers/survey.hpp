#pragma once

#include "drivers/mesh_design.hpp"

#include <bvplab/solution.hpp>

namespace bvplab {

/// What the Jacobian A of the first-order form says of a problem before it is solved.
struct Survey {
    /// For the layers that may lie at ends, breaks and turning points, and for oscillations.
    std::vector<WidthLimit> limits;
    /// The fastest rate of growth, decay or oscillation met, times the length of the interval.
    double stiffness = 0;
};

/// Looks at the nodes of `mesh`, along `guess`, which may be empty for zero. The limits suit a method whose error
/// falls with the given power of the width.
Survey survey(const Problem& problem, const Solution& guess, const Mesh& mesh, int power, double tolerance);

}  // namespace bvplab

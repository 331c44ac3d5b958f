#pragma once

#include "core/per_quantity.hpp"

#include <bvplab/solution.hpp>

namespace bvplab {

struct Difference {
    PerQuantity largest{};
    PerQuantity where{};  ///< NaN for an unknown.
};

/// Compares two solutions between the nodes too, in each interval of `finer`. A NaN counts as an infinite difference.
Difference difference(const Problem& problem, const Solution& finer, const Solution& other);

/// The same for two solutions of which either may have the finer mesh in any place.
Difference difference_on_both_meshes(const Problem& problem, const Solution& a, const Solution& b);

}  // namespace bvplab

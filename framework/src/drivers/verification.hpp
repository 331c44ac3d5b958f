#pragma once

#include "drivers/task.hpp"

namespace bvplab {

/// The magnitudes of a solution, and the Task::noise() and Task::sensitivity() of its solve.
/// Without a sensitivity, the second solve measures both.
struct Measures {
    PerQuantity sizes{}, noise{}, sensitivity{};
    bool is_suspect = false;  ///< An earlier mesh showed a large sensitivity.
};

/// What a second solve says of a solution.
struct Verification : Outcome {
    Solution better{};    ///< Unless it is empty, this replaces the solution, and all else speaks of it.
    Difference errors{};  ///< Without rounding.
    PerQuantity sizes{}, noise{};
    double sensitivity = 0;
    bool may_be_singular = false;
};

/// Solves again with the companion method on the same mesh, or else on the halved mesh.
/// `tolerance` is 0 on a fixed mesh, and then there is no better solution.
Verification verify(Run& run, const Problem& problem, const Solution& solution, const Measures& first,
                    double tolerance);

/// The relative error of the states that would explain how far the conditions are from being met.
double condition_misfit(const Problem& problem, const Solution& solution, const PerQuantity& scales);

/// A failure if a denominator of the equations changes its sign along the solution.
Outcome check_for_poles(Run& run, const Solution& solution);

/// Beyond this relative effect of rounding, a problem counts as singular.
inline constexpr double singular_noise = 1e-3;
Outcome not_unique(const std::string& evidence);

}  // namespace bvplab

#pragma once

#include "drivers/task.hpp"

namespace bvplab {

/// What a second solve says of a solution.
struct Verification : Outcome {
    Solution best{};      ///< The one of the two that `errors` speak of.
    Difference errors{};  ///< Without rounding.
    PerQuantity sizes{}, noise{};
    bool may_be_singular = false;
};

/// Solves again with the companion method on the same mesh, or else on the halved mesh, which is then the best.
/// With `keeps_mesh` the best is always `solution`.
Verification verify(Run& run, const Problem& problem, const Solution& solution, const PerQuantity& noise,
                    double tolerance, bool keeps_mesh);

/// The relative error of the states that would explain how far the conditions are from being met.
double condition_misfit(const Problem& problem, const Solution& solution, const PerQuantity& scales);

/// Beyond this relative effect of rounding, a problem counts as singular.
inline constexpr double singular_noise = 1e-3;
Outcome not_unique(const std::string& evidence);

}  // namespace bvplab

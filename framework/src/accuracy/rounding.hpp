#pragma once

#include "discrete/task.hpp"

namespace bvplab {

/// What rounding does to a solution, and what its errors are therefore measured against.
struct Rounding {
    PerQuantity scales{};
    /// The magnitudes, but no less than a small share of the inherited scales: a quantity that is a small difference
    /// of the others is sensitive without the solution as a whole being so.
    PerQuantity scales_of_the_whole{};
    /// The relative error that rounding leaves. NaN if a probe failed.
    double floor = not_a_number;
    /// How many times the problem magnifies a small change of a function, in its functions and unknowns. Or NaN.
    double sensitivity = not_a_number;

    /// As in Result.
    [[nodiscard]] double conditioning() const;
};

/// `task` has converged to about `solution`, whose magnitudes are `sizes`.
Rounding measure_rounding(Task& task, const Solution& solution, const PerQuantity& sizes, double tolerance);

/// What errors are measured against. That is each quantity's own size, unless it is small beside the scale that it
/// inherits and the others' rounding disturbs it. `guessed` serves for a quantity that is exactly zero.
PerQuantity error_scales(const PerQuantity& sizes, const PerQuantity& inherited, const PerQuantity& guessed,
                         const PerQuantity& noise, double tolerance);

/// The error that a mesh should leave in each quantity. No mesh can take it below the `noise`, which may be empty.
PerQuantity allowed_errors(const Problem& problem, const PerQuantity& sizes, const PerQuantity& noise,
                           double tolerance);

}  // namespace bvplab

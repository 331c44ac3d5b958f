#pragma once

#include "core/numbers.hpp"
#include "drivers/indicator.hpp"
#include "drivers/task.hpp"

namespace bvplab {

/// The result of solving one problem from one start. It also serves as the start of the next attempt.
struct Attempt : Outcome {
    Solution solution{};  ///< After a failure, the last iterate or nothing.
    double estimate = not_a_number;
    double conditioning = not_a_number;
    /// No other start would end better.
    bool is_final = false;
    /// Whether the checks gave cause to doubt that the solution is isolated.
    bool may_be_singular = false;
    std::size_t first_iterations = 0;  ///< On the first mesh.
    LocalErrors errors{};              ///< Of the solution, for a tolerance of 1; may be empty.

    /// A start that is only a guess.
    static Attempt from(Solution guess) { return {{}, std::move(guess)}; }
};

struct Goal {
    double tolerance;
    Footing footing;
    /// False for a step on the way, which only has to be a good start for the next.
    bool is_verified = true;
    std::size_t least_intervals = 0;
};

/// Solves on the fixed mesh, or on meshes adapted to the goal.
Attempt attempt(Run& run, const Problem& problem, const Attempt& start, const Goal& goal);

Attempt solve_adaptively(Run& run, const Problem& problem, const Attempt& start, const Goal& goal);
Attempt solve_on_fixed_mesh(Run& run, const Problem& problem, const Attempt& start, const Goal& goal);

}  // namespace bvplab

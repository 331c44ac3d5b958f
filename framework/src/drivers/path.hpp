#pragma once

#include "drivers/attempt.hpp"

namespace bvplab {

/// The accuracy of the solutions on the way to another.
inline constexpr double path_tolerance = 3e-3;

struct PathEnd {
    Attempt last;    ///< The last solution found.
    double reached;  ///< Its place on the path: `to`, unless the steps shrank to nothing or the work ran out.
    bool is_fold;    ///< The steps shrank to nothing, as where the branch of solutions turns back.
};

/// Follows the solution `start` of problem_at(from) towards problem_at(to), with steps that adapt to the number
/// of iterations that they take. `problem_at` may return the same object each time. With `keeps_to_branch`, a long
/// step that changes a function's size much is taken for a jump to another solution, and is shortened.
PathEnd follow_path(Run& run, const std::function<const Problem&(double)>& problem_at, Attempt start, double from,
                    double to, double first_step, bool keeps_to_branch);

}  // namespace bvplab

#pragma once

#include "search/candidates.hpp"

#include <functional>

namespace bvplab {

struct Path {
    double from = 0;
    double to = 1;
    double first_step = 1;
    /// A long step that changes a function's size much is taken for a jump to another solution, and is shortened.
    bool keeps_to_branch = false;
    double tolerance = loose_steps;
};

struct PathEnd {
    Attempt last;            ///< The last solution found.
    double reached;          ///< Its place on the path: `to`, unless the steps shrank to nothing or the work ran out.
    bool is_fold;            ///< The steps shrank to nothing, as where the branch of solutions turns back.
    std::string obstacle{};  ///< The message of a failure that no shorter step would mend, if one ended the path.
};

/// Follows the solution `start` of problem_at(path.from) towards problem_at(path.to), with steps that adapt to the
/// number of iterations that they take. `problem_at` may return the same object each time.
PathEnd follow_path(Run& run, const std::function<const Problem&(double)>& problem_at, Attempt start, const Path& path);

/// By what factor to lengthen a step that Newton's method took in so many iterations.
double step_growth(std::size_t iterations);

}  // namespace bvplab

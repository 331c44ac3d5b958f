#pragma once

#include "accuracy/residuals.hpp"

namespace bvplab {

struct Refit {
    Solution solution;
    Residuals residuals;
};

/// Lays the solution of a first-order system on the wanted nodes. An interval on which one polynomial would stray by
/// more than `allowed_error` of a function's size, or exceed `allowed_residual`, also gets the solution's own nodes.
/// Where that does no harm the slope at a node is f, so that it is continuous.
Refit refit(const Problem& problem, const Solution& solution, std::span<const double> wanted, double allowed_error,
            double allowed_residual);

/// The broken line through `values`, which has a row per function, without the nodes that add next to nothing to it.
Solution outline_of_guess(const Problem& problem, std::span<const double> nodes, std::span<const double> values);

}  // namespace bvplab

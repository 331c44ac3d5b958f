#pragma once

#include "discrete/run.hpp"

namespace bvplab {

/// Of |u^(m) - f| / (1 + |f|) in each interval, in the Euclidean norm over the functions: the measure of Kierzenka and
/// Shampine (ACM TOMS 27, 2001). Infinite where f is not finite.
struct Residuals {
    std::vector<double> largest, rms;
};

Residuals relative_residuals(const Problem& problem, const Solution& solution);

/// The intervals at points where f is unbounded along the solution. However narrow, they keep their residual.
std::vector<std::size_t> unbounded_intervals(const Run& run, const Problem& problem, const Solution& solution);

}  // namespace bvplab

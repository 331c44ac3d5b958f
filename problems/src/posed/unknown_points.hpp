#pragma once

#include <bvplab/lambda_problem.hpp>

namespace bvplab {

/// make_problem() for an outline with ProblemOutline::unknown_points.
std::unique_ptr<Problem> with_unknown_points(const ProblemOutline& outline,
                                             const detail::Equations<detail::Real>& values,
                                             const detail::Equations<detail::Dual>& derivatives,
                                             const detail::Conditions& conditions);

}  // namespace bvplab

#pragma once

#include <bvplab/problem.hpp>

namespace bvplab {

/// The linear problem that an eigenproblem becomes when mu, the eigenvalue raised to ProblemShape::eigenvalue_power,
/// is given. It refers to `problem`.
std::unique_ptr<Problem> with_fixed_eigenvalue(const Problem& problem, double mu);

}  // namespace bvplab

#pragma once

#include <bvplab/problem.hpp>

/// Throughout, mu is the eigenvalue raised to ProblemShape::eigenvalue_power, in which the problem is affine.
namespace bvplab {

/// The linear problem that an eigenproblem becomes when mu is given. It refers to `problem`.
std::unique_ptr<Problem> with_fixed_eigenvalue(const Problem& problem, double mu);

/// Throws InputError unless the equations and conditions are linear, homogeneous, and affine in mu.
void require_eigenproblem(const Problem& problem, std::span<const Feature> features);

/// How the solutions behave when |mu| is very large: they vary about (|mu| / unit)^exponent times faster than a
/// half wave across the interval.
struct Asymptotics {
    double unit = 1;
    double exponent = 0.5;
    /// They oscillate for negative mu, so that there are eigenvalues below any bound.
    bool oscillates_below = false;
};

Asymptotics asymptotics(const Problem& problem);

}  // namespace bvplab

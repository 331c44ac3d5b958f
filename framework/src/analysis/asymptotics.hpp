#pragma once

#include <bvplab/problem.hpp>

namespace bvplab {

/// How the solutions behave when |mu|, the power of an eigenproblem's eigenvalue, is very large: they vary about (|mu|
/// / unit)^exponent times faster than a half wave across the interval.
struct Asymptotics {
    double unit = 1;
    double exponent = 0.5;
    /// They oscillate for negative mu, so that there are eigenvalues below any bound.
    bool oscillates_below = false;
};

Asymptotics asymptotics(const Problem& problem);

}  // namespace bvplab

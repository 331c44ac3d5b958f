#pragma once

#include <bvplab/discretization.hpp>

namespace bvplab {

/// A number that may be far beyond the range of a double.
struct Determinant {
    double logarithm = 0;  ///< Of its magnitude.
    int sign = 0;

    [[nodiscard]] Determinant times(double factor) const;
};

/// Of the Jacobian of the last linearization. It takes a factorization of its own, since a LinearSolver need not make
/// one.
Determinant determinant_of(DiscreteSystem& system);

}  // namespace bvplab

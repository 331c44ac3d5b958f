#pragma once

#include <bvplab/matrix.hpp>

namespace bvplab {

/// A number that may be far beyond the range of a double.
struct Determinant {
    double logarithm = 0;  ///< Of its magnitude.
    int sign = 0;

    [[nodiscard]] Determinant times(double factor) const;
};

/// By a factorization of its own, since a LinearSolver need not make one.
Determinant determinant_of(const Matrix& matrix);

}  // namespace bvplab

#pragma once

#include <bvplab/matrix.hpp>

#include <vector>

namespace abd {

/// Gaussian elimination with scaled partial pivoting for a matrix of three diagonals. The pivot is in one of two rows,
/// and an exchange gives U a third diagonal.
class Tridiagonal {
public:
    /// The blocks of `a` are numbers. False if a pivot is zero or not finite.
    [[nodiscard]] bool factor(const bvplab::BlockTridiagonalMatrix& a);
    void solve(std::span<const double> b, std::span<double> x) const;

private:
    /// The row of U is divided by its pivot.
    struct Step {
        double multiplier, reciprocal, next, after_next;
        bool exchanges;
    };

    std::vector<Step> steps_;
};

}  // namespace abd

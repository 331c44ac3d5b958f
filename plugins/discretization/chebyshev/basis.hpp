#pragma once

#include <bvplab/problem.hpp>

#include <Eigen/Core>

#include <span>
#include <vector>

namespace chebyshev {

/// The extrema of the Chebyshev polynomial of a degree, from `left` to `right`.
std::vector<double> extrema(std::size_t degree, double left, double right);

/// The polynomials of one piece. A function of order m is held as the means of its m - 1 lower states, and then the
/// Legendre coefficients of its highest state. Integrating a series is well conditioned, as differentiating is not.
class Basis {
public:
    /// The highest states have `terms` coefficients, and the numbers begin at entry `first` of the vectors.
    Basis(const bvplab::Problem& problem, std::span<const double> x, double left, double right, std::size_t terms,
          std::size_t first);

    /// Where a function's numbers begin. With the number of functions, where the last one's end.
    [[nodiscard]] std::size_t offset(std::size_t function) const { return offsets_[function]; }
    /// Takes a function's numbers to a derivative at the points `x`, up to that of its order.
    [[nodiscard]] const Eigen::MatrixXd& matrix(std::size_t function, std::size_t derivative) const {
        return matrices_[function][derivative];
    }
    [[nodiscard]] Eigen::VectorXd values(std::size_t function, std::size_t derivative, std::span<const double> u) const;
    /// One row per state, and one column per point.
    [[nodiscard]] Eigen::MatrixXd states(std::span<const double> u) const;

private:
    std::size_t states_;
    std::vector<std::size_t> offsets_;
    std::vector<std::vector<Eigen::MatrixXd>> matrices_;
};

}  // namespace chebyshev

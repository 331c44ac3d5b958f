#include "basis.hpp"

#include <cmath>
#include <numbers>

namespace chebyshev {
namespace {

using Eigen::Index;

/// From (n + 1) P[n+1] = (2n + 1) t P[n] - n P[n-1] and P'[n+1] - P'[n-1] = (2n + 1) P[n].
std::vector<Eigen::MatrixXd> derivative_matrices(const Eigen::ArrayXd& t, double length, Index order, Index terms) {
    Eigen::ArrayXXd values = Eigen::ArrayXXd::Ones(t.size(), terms + order);
    Eigen::ArrayXXd slopes = Eigen::ArrayXXd::Zero(t.size(), terms + order);
    for (Index n = 0; n + 1 < values.cols(); ++n) {
        const auto real = static_cast<double>(n);
        const Index before = std::max<Index>(n - 1, 0);
        values.col(n + 1) = ((2 * real + 1) * t * values.col(n) - real * values.col(before)) / (real + 1);
        slopes.col(n + 1) = slopes.col(before) + (2 * real + 1) * values.col(n);
    }
    std::vector<Eigen::MatrixXd> matrices(order + 1, Eigen::MatrixXd::Zero(t.size(), order - 1 + terms));
    matrices[order].rightCols(terms) = 2 / length * slopes.leftCols(terms);
    // Column n of `values` is P[n], integrated so many times with the constants that leave a mean of zero.
    for (Index integrals = 0; integrals < order; ++integrals) {
        matrices[order - 1 - integrals].rightCols(terms) = values.leftCols(terms);
        for (Index d = 0; d + integrals < order - 1; ++d) matrices[d].col(d + integrals) = values.col(0);
        Eigen::ArrayXXd next = values.rightCols(values.cols() - 1);
        for (Index n = 0; n < next.cols(); ++n) {
            if (n > 1) next.col(n) -= values.col(n - 1);
            next.col(n) *= length / static_cast<double>(4 * n + 2);
        }
        values = std::move(next);
    }
    return matrices;
}

}  // namespace

std::vector<double> extrema(std::size_t degree, double left, double right) {
    std::vector<double> x(degree + 1, right);
    for (std::size_t j = 0; j < degree; ++j) {
        const double sine = std::sin(std::numbers::pi / 2 * static_cast<double>(j) / static_cast<double>(degree));
        x[j] = std::lerp(left, right, sine * sine);
    }
    return x;
}

Basis::Basis(const bvplab::Problem& problem, std::span<const double> x, double left, double right, std::size_t terms,
             std::size_t first)
    : states_(problem.state_count()), offsets_{first} {
    const Eigen::ArrayXd t = 2 * (Eigen::ArrayXd::Map(x.data(), std::ssize(x)) - left) / (right - left) - 1;
    for (const bvplab::Function& function : problem.shape().functions) {
        matrices_.push_back(
            derivative_matrices(t, right - left, static_cast<Index>(function.order), static_cast<Index>(terms)));
        offsets_.push_back(offsets_.back() + function.order - 1 + terms);
    }
}

Eigen::VectorXd Basis::values(std::size_t function, std::size_t derivative, std::span<const double> u) const {
    const Eigen::MatrixXd& by_number = matrix(function, derivative);
    return by_number * Eigen::VectorXd::Map(&u[offsets_[function]], by_number.cols());
}

Eigen::MatrixXd Basis::states(std::span<const double> u) const {
    Eigen::MatrixXd z(states_, matrix(0, 0).rows());
    Index state = 0;
    for (std::size_t function = 0; function < matrices_.size(); ++function) {
        for (std::size_t d = 0; d + 1 < matrices_[function].size(); ++d) z.row(state++) = values(function, d, u);
    }
    return z;
}

}  // namespace chebyshev

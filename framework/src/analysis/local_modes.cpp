#include "analysis/local_modes.hpp"

#include "core/per_quantity.hpp"

#include <Eigen/Eigenvalues>

#include <utility>

namespace bvplab {
namespace {

/// Osborne's balancing, without which entries of very different sizes would spoil the eigenvalues.
void balance(Eigen::MatrixXd& a) {
    constexpr int sweeps = 30;  // Each takes about the root of the imbalance
    constexpr double balanced = 1.2;
    for (int sweep = 0, moved = 1; sweep < sweeps && std::exchange(moved, 0) > 0; ++sweep) {
        for (Eigen::Index i = 0; i < a.rows(); ++i) {
            const double diagonal = std::exchange(a(i, i), 0);
            const double factor = std::sqrt(a.row(i).lpNorm<1>() / a.col(i).lpNorm<1>());
            if (std::isnormal(factor)) {
                a.col(i) *= factor;
                a.row(i) *= 1 / factor;
                moved += std::max(factor, 1 / factor) > balanced ? 1 : 0;
            }
            a(i, i) = diagonal;
        }
    }
}

Eigen::Index highest_row(const Problem& problem, std::size_t function) {
    return static_cast<Eigen::Index>(highest_state(problem, function));
}

Eigen::MatrixXd first_order_matrix(const Problem& problem, const Samples& samples, std::size_t point) {
    const auto n = static_cast<Eigen::Index>(problem.state_count());
    Eigen::MatrixXd a = Eigen::MatrixXd::Zero(n, n);
    if (n > 1) a.diagonal(1).setOnes();
    for (std::size_t function = 0; function < problem.function_count(); ++function)
        a.row(highest_row(problem, function)).setZero();
    const auto& entries = problem.shape().jacobian;
    for (std::size_t e = 0; e < entries.size(); ++e) {
        const auto column = static_cast<Eigen::Index>(entries[e].quantity);
        if (column < n) a(highest_row(problem, entries[e].equation), column) = samples.jacobian(e, point);
    }
    return a;
}

/// The smaller root comes from the product of both, so it keeps its digits beside a huge one.
std::vector<std::complex<double>> eigenvalues_of_two_by_two(const Eigen::MatrixXd& a) {
    const double mean = a.trace() / 2;
    const double product = a(0, 0) * a(1, 1) - a(0, 1) * a(1, 0);
    const std::complex<double> larger =
        mean + std::copysign(1.0, mean) * std::sqrt(std::complex(mean * mean - product));
    return {larger, larger == 0.0 ? larger : product / larger};
}

std::vector<std::complex<double>> eigenvalues_of(Eigen::MatrixXd a) {
    if (!a.allFinite()) return {};
    if (a.rows() == 2) return eigenvalues_of_two_by_two(a);
    balance(a);
    const Eigen::VectorXcd values = Eigen::EigenSolver<Eigen::MatrixXd>(a, false).eigenvalues();
    return {values.begin(), values.end()};
}

}  // namespace

std::vector<std::complex<double>> growth_rates(const Problem& problem, const Samples& samples, std::size_t point) {
    return eigenvalues_of(first_order_matrix(problem, samples, point));
}

// With w = t^(d + 1 - m) u^(d), the equations become t w' = M w, and M is similar to t A + diag(d + 1 - m).
std::vector<std::complex<double>> singular_exponents(const Problem& problem, const Samples& samples, std::size_t point,
                                                     double offset) {
    Eigen::MatrixXd m = offset * first_order_matrix(problem, samples, point);
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        const Eigen::Index highest = highest_row(problem, function);
        for (auto state = static_cast<Eigen::Index>(problem.first_state(function)); state < highest; ++state)
            m(state, state) += static_cast<double>(state - highest);
    }
    return eigenvalues_of(std::move(m));
}

}  // namespace bvplab

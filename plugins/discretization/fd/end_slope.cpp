#include "end_slope.hpp"

#include <Eigen/LU>

#include <limits>

namespace fd {

EndSlope::EndSlope(const bvplab::Problem& problem, double x, double h)
    : problem_(&problem), samples_(problem, {&x, 1}), h_(h) {}

void EndSlope::update(const double* u, const double* neighbour, bool one_sided) {
    const auto n = static_cast<Eigen::Index>(problem_->function_count());
    difference_ = (Eigen::VectorXd::Map(neighbour, n) - Eigen::VectorXd::Map(u, n)) / h_;
    v = difference_;
    by_neighbour = Eigen::MatrixXd::Identity(n, n) / h_;
    by_node = -by_neighbour;
    if (one_sided) return;

    const auto& entries = problem_->shape().jacobian;
    defect_.resize(n);
    for (int iteration = 0; iteration < 40; ++iteration) {
        for (Eigen::Index i = 0; i < n; ++i) {
            samples_.z(2 * i, 0) = u[i];
            samples_.z(2 * i + 1, 0) = v[i];
        }
        samples_.evaluate_with_jacobian();
        by_value_ = Eigen::MatrixXd::Identity(n, n) / h_;
        by_slope_.setIdentity(n, n);
        for (std::size_t e = 0; e < entries.size(); ++e) {
            Eigen::MatrixXd& derivatives = entries[e].quantity % 2 == 0 ? by_value_ : by_slope_;
            derivatives(static_cast<Eigen::Index>(entries[e].equation),
                        static_cast<Eigen::Index>(entries[e].quantity / 2)) += h_ / 2 * samples_.jacobian(e, 0);
        }
        bool is_solved = true;
        for (Eigen::Index i = 0; i < n; ++i) {
            const double correction = h_ / 2 * samples_.f(i, 0);
            defect_[i] = v[i] - difference_[i] + correction;
            is_solved = is_solved && std::abs(defect_[i]) <= 1e-9 * (std::abs(difference_[i]) + std::abs(correction));
        }
        by_slope_ = n == 1 ? by_slope_.cwiseInverse().eval() : by_slope_.inverse().eval();
        v.noalias() -= by_slope_.lazyProduct(defect_);
        if (is_solved || problem_->shape().linear) {
            by_neighbour = by_slope_ / h_;
            by_node.noalias() = -by_slope_.lazyProduct(by_value_);
            return;
        }
    }
    v.setConstant(std::numeric_limits<double>::quiet_NaN());
}

}  // namespace fd

#pragma once

#include <bvplab/samples.hpp>

#include <Eigen/Core>

namespace fd {

/// The slope v of second-order functions at a node, seen from one side. With a signed step h to the neighbour,
/// eliminating a ghost node from the central differences leaves
///
///     v = (u_neighbour - u) / h - (h / 2) f(x, u, v).
///
/// Dropping the last term gives the one-sided difference.
class EndSlope {
public:
    EndSlope(const bvplab::Problem& problem, double x, double h);

    /// Solves for v, which is NaN if that fails, and for its derivatives.
    void update(const double* u, const double* neighbour, bool one_sided);

    Eigen::VectorXd v;
    Eigen::MatrixXd by_node, by_neighbour;

private:
    const bvplab::Problem* problem_;
    bvplab::Samples samples_;
    double h_;
    Eigen::VectorXd difference_, defect_;
    Eigen::MatrixXd by_value_, by_slope_;
};

}  // namespace fd

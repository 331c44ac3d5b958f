#include "layers.hpp"

#include <bvplab/samples.hpp>
#include <bvplab/solution.hpp>

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>

namespace layer_adapted {
namespace {

using bvplab::Problem;

constexpr std::size_t sampled_intervals = 32;
/// A mode whose rate falls to this share of that at its end is another mode by then, as beyond a turning point.
constexpr double same_mode = 0.1;
/// Beside a faster layer at the other end, a mode is a layer too if it is this much thinner than the interval.
constexpr double thin = 30;

bvplab::Samples linearized(const Problem& problem, const bvplab::Mesh& mesh) {
    const std::size_t functions = problem.function_count();
    std::vector<double> values(mesh.nodes().size() * functions);
    std::vector<double> guess(mesh.nodes().size());
    for (std::size_t function = 0; function < functions; ++function) {
        if (!problem.guess(function, mesh.nodes(), guess)) continue;
        for (std::size_t i = 0; i < guess.size(); ++i) values[i * functions + function] = guess[i];
    }
    std::vector<double> unknowns;
    for (const bvplab::Unknown& unknown : problem.shape().unknowns) unknowns.push_back(unknown.start);
    bvplab::Samples samples(problem, mesh.nodes());
    bvplab::Solution::from_elements(problem, mesh, values, 1, unknowns).states(mesh.nodes(), samples.states());
    samples.evaluate_with_jacobian(unknowns);
    return samples;
}

/// Of the first-order form.
Eigen::MatrixXd jacobian_at(const Problem& problem, const bvplab::Samples& samples, std::size_t point) {
    const auto n = static_cast<Eigen::Index>(problem.state_count());
    Eigen::MatrixXd a = Eigen::MatrixXd::Zero(n, n);
    a.diagonal(1).setOnes();
    const auto top_row = [&](std::size_t function) {
        return static_cast<Eigen::Index>(problem.first_state(function + 1) - 1);
    };
    for (std::size_t function = 0; function < problem.function_count(); ++function) a.row(top_row(function)).setZero();
    for (std::size_t e = 0; e < problem.shape().jacobian.size(); ++e) {
        const bvplab::Dependence entry = problem.shape().jacobian[e];
        if (entry.quantity < problem.state_count())
            a(top_row(entry.equation), static_cast<Eigen::Index>(entry.quantity)) = samples.jacobian(e, point);
    }
    return a;
}

/// `rates` run from the layer's end to the other. The theory of these meshes takes the least rate on the interval.
double least_rate(const std::vector<double>& rates) {
    if (rates.empty()) return 0;
    const double least = std::ranges::min(rates);
    return std::max(0.0, least >= same_mode * rates[0] ? least : rates[0]);
}

}  // namespace

Widths layer_widths(const Problem& problem) {
    const bvplab::Samples samples = linearized(problem, bvplab::Mesh::uniform(problem, sampled_intervals));
    std::vector<double> decay;
    std::vector<double> growth;
    double convection = HUGE_VAL;
    for (std::size_t point = 0; point < samples.size(); ++point) {
        const Eigen::MatrixXd a = jacobian_at(problem, samples, point);
        if (!a.allFinite()) continue;
        const Eigen::VectorXd rates = Eigen::EigenSolver<Eigen::MatrixXd>(a, false).eigenvalues().real();
        decay.push_back(-rates.minCoeff());
        growth.insert(growth.begin(), rates.maxCoeff());
        convection = std::min(convection, std::abs(a.trace()));
    }
    const double left = least_rate(decay);
    const double right = least_rate(growth);
    const double faster = std::max(left, right);
    const double slower = std::min(left, right);
    if (2 * slower > faster || slower * (problem.right() - problem.left()) > thin) return {1 / left, 1 / right};
    // For -eps u'' + b u' + c u = f the papers take eps / min |b|, which is a little wider than the mode.
    const bool is_convective = problem.function_count() == 1 && 2 * convection > faster;
    const double width = 1 / (is_convective ? std::min(faster, convection) : faster);
    return left > right ? Widths{width, HUGE_VAL} : Widths{HUGE_VAL, width};
}

}  // namespace layer_adapted

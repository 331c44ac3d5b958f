#pragma once

#include <bvplab/solve.hpp>

/// A solve on the terms of SciPy's solve_bvp: a first-order system, a mesh that the caller would like to keep, and a
/// bound on the residual beside that on the error.
namespace bvplab {

struct SplineRequest {
    std::vector<double> nodes;
    std::vector<double> guess;  ///< One row per function, with its values at the nodes.
    /// On the true error, and on the root mean square of |y' - f| / (1 + |f|) in each interval.
    double tolerance;
    double condition_tolerance;  ///< On each |g|.
    std::size_t max_nodes;
    /// Gets the last iterate on each mesh: its nodes, and its largest residuals in the equations and the conditions.
    std::function<void(std::size_t, double, double)> observer{};
};

struct Spline {
    /// In the order of SciPy's status codes.
    enum class Verdict { solved, too_coarse, not_found, misses_conditions };

    Verdict verdict = Verdict::not_found;
    std::string message{};
    bool is_isolated = true;  ///< Else it is one of a continuum of solutions.
    /// The best that was reached, or else the guess.
    std::vector<double> nodes{}, unknowns{};
    std::size_t terms = 0;
    /// Of the powers of the distance from an interval's left node, the highest first: [term][interval][function].
    std::vector<double> coefficients{};
    std::vector<double> values{}, slopes{};  ///< One row per function.
    std::vector<double> rms_residuals{};
    double condition_residual = 0;
    double error_estimate = 0;
    std::size_t meshes = 0;
};

BVPLAB_API Spline solve_as_spline(const Problem& problem, const SplineRequest& request);

}  // namespace bvplab

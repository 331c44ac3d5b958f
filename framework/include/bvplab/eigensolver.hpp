#pragma once

#include <bvplab/discretization.hpp>

#include <array>

namespace bvplab {

struct EigenvalueRequest {
    std::size_t count = 0;
    /// Relative to each value, or to the mean spacing of the lowest six if that is larger.
    double tolerance = 0;
    /// The ends, the jumps, and nodes that close in on each narrow term. A mesh that keeps them steps over nothing.
    std::span<const double> nodes{};
    std::array<bool, 2> is_singular_end{};
};

/// The lowest values of the eigenvalue's power (ProblemShape::eigenvalue_power), increasing and none left out.
struct LowestEigenvalues : Outcome {
    std::vector<double> values{};
    /// The same from a calculation whose error is at least twice as large. The difference is the error estimate.
    std::vector<double> rougher{};
    std::size_t intervals = 0;
};

/// A discretization that finds eigenvalues by an algorithm and on a mesh of its own, and solves nothing else.
/// The framework asks again, for less error, until the estimate meets the tolerance. It adds the eigenfunctions.
class BVPLAB_API Eigensolver : public Discretization {
public:
    /// Status::not_applicable, with the reason, for a problem that it cannot take.
    [[nodiscard]] virtual LowestEigenvalues lowest(const Problem& eigenproblem, const EigenvalueRequest& request) = 0;

    [[nodiscard]] std::optional<std::string> why_not(const Problem& problem) const final;
    [[nodiscard]] std::unique_ptr<DiscreteSystem> discretize(const Problem& problem, const Mesh& mesh,
                                                             const Hints& hints) const final;
};

}  // namespace bvplab

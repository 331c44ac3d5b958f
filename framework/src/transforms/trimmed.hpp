#pragma once

#include "transforms/forwarding.hpp"

#include <bvplab/solution.hpp>

namespace bvplab {

/// A linear form in the states at one point, which is affine in an eigenproblem's unknown mu.
struct LinearForm {
    std::vector<double> constant{}, by_mu{};

    [[nodiscard]] double operator()(std::span<const double> states, double mu) const;
};

/// A sliver at a singular end of an eigenproblem, across which the solutions are known in closed form.
struct Trim {
    double end = 0;
    double cut = 0;
    /// The conditions at the end, by number, and the forms at the cut that must vanish in their place.
    std::vector<std::pair<std::size_t, LinearForm>> conditions{};
    /// The limit of each state at the end, from the states at the cut. 0 for one that is unbounded.
    std::vector<LinearForm> limits{};
    double error = 0;  ///< The relative error that it makes in the eigenvalues, roughly.
};

/// An eigenproblem without such slivers.
class TrimmedProblem final : public ForwardingProblem {
public:
    TrimmedProblem(const Problem& problem, std::vector<Trim> trims);

    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override;
    [[nodiscard]] std::vector<Feature> features() const override;

    /// The map back: one of its eigenfunctions, continued by powers of the distance to the whole interval.
    [[nodiscard]] Solution extended(const Solution& function, double tolerance) const;

private:
    std::vector<Trim> trims_;
};

}  // namespace bvplab

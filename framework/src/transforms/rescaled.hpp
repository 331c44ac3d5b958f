#pragma once

#include "transforms/forwarding.hpp"

#include <bvplab/solution.hpp>

namespace bvplab {

/// A linear problem with each function measured in a unit of its own. Powers of 2 keep that exact.
class RescaledProblem final : public ForwardingProblem {
public:
    RescaledProblem(const Problem& problem, std::span<const double> units);

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override;
    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override;
    /// A solution of this problem as one of the other.
    [[nodiscard]] Solution restored(const Solution& solution) const;

private:
    std::vector<double> units_;  ///< Of each quantity.
};

}  // namespace bvplab

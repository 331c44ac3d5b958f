#pragma once

#include "transforms/forwarding.hpp"

namespace bvplab {

/// A problem with its last unknown held at a value. Of its conditions, it keeps as many as `shape` has.
class FixedUnknown : public ForwardingProblem {
public:
    FixedUnknown(const Problem& problem, ProblemShape shape, double value)
        : ForwardingProblem(problem, std::move(shape)), value_(value) {}

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override;
    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override;
    void denominators(std::span<const double> x, std::span<const double> z, std::span<const double> unknowns,
                      std::span<double> values) const override;

    [[nodiscard]] double value() const { return value_; }

private:
    double value_;
};

/// Without the last unknown. A condition that reads it is no longer called linear, since a method must not solve it
/// once and for all.
ProblemShape without_last_unknown(const Problem& problem);

}  // namespace bvplab

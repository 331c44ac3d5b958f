#pragma once

#include "transforms/forwarding.hpp"

#include <bvplab/solve.hpp>

namespace bvplab {

/// The same problem, adding the points at which its equations are evaluated to `work`. One thread uses it.
class CountedProblem final : public ForwardingProblem {
public:
    CountedProblem(const Problem& problem, Work& work) : ForwardingProblem(problem), work_(&work) {}
    /// Keeps the problem alive.
    CountedProblem(std::unique_ptr<Problem> problem, Work& work)
        : ForwardingProblem(*problem), work_(&work), kept_(std::move(problem)) {}

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override { return std::make_unique<Counter>(*this); }
    [[nodiscard]] std::unique_ptr<Problem> with_rounded_jumps(const Solution& solution, double share) const override {
        std::unique_ptr<Problem> rounded = inner().with_rounded_jumps(solution, share);
        return rounded ? std::make_unique<CountedProblem>(std::move(rounded), *work_) : nullptr;
    }

private:
    class Counter final : public ForwardingEvaluator {
    public:
        explicit Counter(const CountedProblem& problem) : ForwardingEvaluator(problem), work_(problem.work_) {}

        void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                      std::span<double> f, std::span<double> jacobian) override {
            work_->evaluations += count;
            work_->jacobian_evaluations += jacobian.empty() ? 0 : count;
            inner().evaluate(first, count, z, unknowns, f, jacobian);
        }

    private:
        Work* work_;
    };

    Work* work_;
    std::unique_ptr<Problem> kept_;
};

}  // namespace bvplab

#pragma once

#include <bvplab/solution.hpp>

/// Problems made from another, which they refer to. They have its functions and condition points.
namespace bvplab {

/// u^(m) = share * f. A small share has the effect of a large coefficient of the highest derivative.
class EasedProblem final : public Problem {
public:
    explicit EasedProblem(const Problem& problem) : Problem(problem.shape()), problem_(&problem) {}

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override;
    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        problem_->conditions(values, g, jacobian);
    }

    double share = 1;

private:
    const Problem* problem_;
};

/// One implicit Euler step from `before` of the evolution whose steady states solve the problem:
/// u^(m) = f + s (u - before) * rate / length^m, with the sign s that makes the evolution well posed.
std::unique_ptr<Problem> time_step(const Problem& problem, const Solution& before, double rate);

/// The problem linearized about a solution, with homogeneous conditions and a smooth source of no particular form.
/// It is solvable if the solution is isolated, and almost surely not otherwise.
std::unique_ptr<Problem> forced_linearization(const Problem& problem, const Solution& solution);

}  // namespace bvplab

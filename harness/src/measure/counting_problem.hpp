#pragma once

#include <bvplab/problem.hpp>

namespace harness {

/// Another problem, counting the points at which its equations are evaluated. One thread uses it.
class CountingProblem final : public bvplab::Problem {
public:
    explicit CountingProblem(const Problem& problem) : Problem(problem.shape()), problem_(&problem) {}

    [[nodiscard]] std::unique_ptr<bvplab::Evaluator> evaluator() const override {
        return std::make_unique<Counter>(*this);
    }
    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        problem_->conditions(values, g, jacobian);
    }
    [[nodiscard]] bool guess(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        return problem_->guess(function, x, values);
    }
    void denominators(std::span<const double> x, std::span<const double> z, std::span<const double> unknowns,
                      std::span<double> values) const override {
        problem_->denominators(x, z, unknowns, values);
    }
    [[nodiscard]] std::vector<bvplab::Feature> features() const override { return problem_->features(); }
    [[nodiscard]] std::vector<bvplab::Feature> features_along(const bvplab::Solution& solution) const override {
        return problem_->features_along(solution);
    }

    mutable std::size_t evaluations = 0;
    mutable std::size_t jacobians = 0;

private:
    class Counter final : public bvplab::Evaluator {
    public:
        explicit Counter(const CountingProblem& owner) : owner_(&owner), inner_(owner.problem_->evaluator()) {}

        void set_points(std::span<const double> x) override { inner_->set_points(x); }
        void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                      std::span<double> f, std::span<double> jacobian) override {
            owner_->evaluations += count;
            owner_->jacobians += jacobian.empty() ? 0 : count;
            inner_->evaluate(first, count, z, unknowns, f, jacobian);
        }

    private:
        const CountingProblem* owner_;
        std::unique_ptr<Evaluator> inner_;
    };

    const Problem* problem_;
};

}  // namespace harness

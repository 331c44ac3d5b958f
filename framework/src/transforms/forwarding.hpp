#pragma once

#include <bvplab/problem.hpp>

namespace bvplab {

/// The base of every problem that is made from another, which must outlive it. All that a derived class does not
/// override goes to that other problem, and so must mean the same for both. The exceptions are
/// exact() and with_rounded_jumps(), whose results would lack what the derived class adds.
class ForwardingProblem : public Problem {
public:
    explicit ForwardingProblem(const Problem& inner) : ForwardingProblem(inner, inner.shape()) {}
    ForwardingProblem(const Problem& inner, ProblemShape shape) : Problem(std::move(shape)), inner_(&inner) {}

    [[nodiscard]] const Problem& inner() const { return *inner_; }

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override { return inner_->evaluator(); }
    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        inner_->conditions(values, g, jacobian);
    }
    bool guess(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        return inner_->guess(function, x, values);
    }
    void denominators(std::span<const double> x, std::span<const double> z, std::span<const double> unknowns,
                      std::span<double> values) const override {
        inner_->denominators(x, z, unknowns, values);
    }
    [[nodiscard]] std::vector<Feature> features() const override { return inner_->features(); }
    [[nodiscard]] std::vector<Feature> features_along(const Solution& solution) const override {
        return inner_->features_along(solution);
    }
    void diffusion(std::span<const double> x, std::span<const double> z, std::span<double> k,
                   std::span<double> slope) const override {
        inner_->diffusion(x, z, k, slope);
    }
    [[nodiscard]] double evaluate_constant(const std::string& expression) const override {
        return inner_->evaluate_constant(expression);
    }
    [[nodiscard]] std::string place_name(double x, int digits) const override { return inner_->place_name(x, digits); }

private:
    const Problem* inner_;
};

/// The base of the evaluators of a ForwardingProblem.
class ForwardingEvaluator : public Evaluator {
public:
    explicit ForwardingEvaluator(const ForwardingProblem& problem) : inner_(problem.inner().evaluator()) {}

    void set_points(std::span<const double> x) override { inner_->set_points(x); }

protected:
    [[nodiscard]] Evaluator& inner() { return *inner_; }

private:
    std::unique_ptr<Evaluator> inner_;
};

}  // namespace bvplab

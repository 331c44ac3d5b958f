#include "first_order.hpp"

#include <algorithm>

namespace collocation {
namespace {

using bvplab::Problem;

class FirstOrderEvaluator final : public bvplab::Evaluator {
public:
    explicit FirstOrderEvaluator(const Problem& problem) : problem_(&problem), inner_(problem.evaluator()) {}

    void set_points(std::span<const double> x) override { inner_->set_points(x); }

    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                  std::span<double> f, std::span<double> jacobian) override {
        const std::size_t inner_entries = std::min(jacobian.size(), problem_->shape().jacobian.size() * count);
        inner_->evaluate(first, count, z, unknowns, f.first(problem_->function_count() * count),
                         jacobian.first(inner_entries));
        std::ranges::fill(jacobian.subspan(inner_entries), 1.0);
        // From the last function to the first, so that no row is overwritten before it has moved.
        for (std::size_t function = problem_->function_count(); function-- > 0;) {
            const std::size_t bottom = problem_->first_state(function);
            const std::size_t top = problem_->first_state(function + 1) - 1;
            if (top != function) std::copy_n(&f[function * count], count, &f[top * count]);
            std::ranges::copy(z.subspan((bottom + 1) * count, (top - bottom) * count), &f[bottom * count]);
        }
    }

private:
    const Problem* problem_;
    std::unique_ptr<bvplab::Evaluator> inner_;
};

bvplab::ProblemShape first_order_shape(const Problem& problem) {
    bvplab::ProblemShape shape = problem.shape();
    for (bvplab::Dependence& entry : shape.jacobian) entry.equation = problem.first_state(entry.equation + 1) - 1;
    shape.functions.assign(problem.state_count(), {});
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        for (std::size_t state = problem.first_state(function); state + 1 < problem.first_state(function + 1);
             ++state) {
            shape.jacobian.push_back({state, state + 1});
        }
    }
    return shape;
}

class FirstOrderForm final : public Problem {
public:
    explicit FirstOrderForm(const Problem& problem) : Problem(first_order_shape(problem)), problem_(&problem) {}

    [[nodiscard]] std::unique_ptr<bvplab::Evaluator> evaluator() const override {
        return std::make_unique<FirstOrderEvaluator>(*problem_);
    }
    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        problem_->conditions(values, g, jacobian);
    }

private:
    const Problem* problem_;
};

}  // namespace

std::unique_ptr<Problem> first_order_form(const Problem& problem) { return std::make_unique<FirstOrderForm>(problem); }

}  // namespace collocation

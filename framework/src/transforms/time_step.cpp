#include "transforms/time_step.hpp"

#include "transforms/forwarding.hpp"

#include <algorithm>

namespace bvplab {
namespace {

/// The place of d f[function] / d u[function] in the Jacobian, or its size if that is not there.
std::size_t own_entry(const ProblemShape& shape, std::size_t function, std::size_t state) {
    const auto is_own = [&](const Dependence& entry) { return entry.equation == function && entry.quantity == state; };
    return static_cast<std::size_t>(std::ranges::find_if(shape.jacobian, is_own) - shape.jacobian.begin());
}

ProblemShape with_own_entries(const Problem& problem) {
    ProblemShape shape = problem.shape();
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        const std::size_t state = problem.first_state(function);
        if (own_entry(shape, function, state) == shape.jacobian.size()) shape.jacobian.push_back({function, state});
    }
    return shape;
}

class TimeStep final : public ForwardingProblem {
public:
    TimeStep(const Problem& problem, const Solution& before, std::vector<double> rates)
        : ForwardingProblem(problem, with_own_entries(problem)), before_(&before), rates_(std::move(rates)) {
        for (std::size_t function = 0; function < function_count(); ++function)
            entries_.push_back(own_entry(shape(), function, first_state(function)));
    }

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override {
        return std::make_unique<StepEvaluator>(*this);
    }

private:
    class StepEvaluator final : public ForwardingEvaluator {
    public:
        explicit StepEvaluator(const TimeStep& step) : ForwardingEvaluator(step), step_(&step) {}

        void set_points(std::span<const double> x) override {
            inner().set_points(x);
            size_ = x.size();
            before_.resize(size_ * step_->state_count());
            step_->before_->states(x, before_);
        }

        void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                      std::span<double> f, std::span<double> jacobian) override {
            const std::size_t inner_size = std::min(jacobian.size(), step_->inner().shape().jacobian.size() * count);
            inner().evaluate(first, count, z, unknowns, f, jacobian.first(inner_size));
            std::ranges::fill(jacobian.subspan(inner_size), 0.0);
            for (std::size_t function = 0; function < step_->function_count(); ++function) {
                const std::size_t state = step_->first_state(function);
                const double rate = step_->rates_[function];
                for (std::size_t i = 0; i < count; ++i) {
                    f[function * count + i] += rate * (z[state * count + i] - before_[state * size_ + first + i]);
                    if (!jacobian.empty()) jacobian[step_->entries_[function] * count + i] += rate;
                }
            }
        }

    private:
        const TimeStep* step_;
        std::size_t size_ = 0;
        std::vector<double> before_;
    };

    const Solution* before_;
    std::vector<double> rates_;
    std::vector<std::size_t> entries_;
};

}  // namespace

std::unique_ptr<Problem> time_step(const Problem& problem, const Solution& before, std::vector<double> rates) {
    return std::make_unique<TimeStep>(problem, before, std::move(rates));
}

}  // namespace bvplab

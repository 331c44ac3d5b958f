#include "drivers/relatives.hpp"

#include "core/numbers.hpp"
#include "drivers/scales.hpp"

#include <bvplab/samples.hpp>

#include <optional>

namespace bvplab {
namespace {

class EasedEvaluator final : public Evaluator {
public:
    EasedEvaluator(const Problem& problem, double share) : inner_(problem.evaluator()), share_(share) {}

    void set_points(std::span<const double> x) override { inner_->set_points(x); }
    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                  std::span<double> f, std::span<double> jacobian) override {
        inner_->evaluate(first, count, z, unknowns, f, jacobian);
        const double share = share_;
        for (double& value : f) value *= share;
        for (double& value : jacobian) value *= share;
    }

private:
    std::unique_ptr<Evaluator> inner_;
    double share_;
};

std::size_t own_entry(const ProblemShape& shape, std::size_t function, std::size_t state) {
    const auto is_own = [&](const Dependence& entry) { return entry.equation == function && entry.quantity == state; };
    return static_cast<std::size_t>(std::ranges::find_if(shape.jacobian, is_own) - shape.jacobian.begin());
}

class TimeStep final : public Problem {
public:
    TimeStep(const Problem& problem, const Solution& before, double rate)
        : Problem(with_diagonal(problem)), problem_(&problem), before_(&before) {
        for (std::size_t function = 0; function < function_count(); ++function) {
            const std::size_t order = shape().functions[function].order;
            const double even_sign = order / 2 % 2 == 1 ? 1 : -1;
            const double sign = order % 2 == 1 && flows_leftwards(function) ? -even_sign : even_sign;
            rates_.push_back(sign * rate / std::pow(right() - left(), order));
            entries_.push_back(own_entry(shape(), function, first_state(function)));
        }
    }

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override {
        return std::make_unique<StepEvaluator>(*this);
    }
    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        problem_->conditions(values, g, jacobian);
    }

private:
    class StepEvaluator final : public Evaluator {
    public:
        explicit StepEvaluator(const TimeStep& step) : step_(&step), inner_(step.problem_->evaluator()) {}

        void set_points(std::span<const double> x) override {
            inner_->set_points(x);
            size_ = x.size();
            before_.resize(size_ * step_->state_count());
            step_->before_->states(x, before_);
        }

        void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                      std::span<double> f, std::span<double> jacobian) override {
            const std::size_t inner_size = std::min(jacobian.size(), step_->problem_->shape().jacobian.size() * count);
            inner_->evaluate(first, count, z, unknowns, f, jacobian.first(inner_size));
            std::ranges::fill(jacobian.subspan(inner_size), 0.0);
            for (std::size_t function = 0; function < step_->function_count(); ++function) {
                const std::size_t state = step_->first_state(function);
                for (std::size_t i = 0; i < count; ++i) {
                    f[function * count + i] +=
                        step_->rates_[function] * (z[state * count + i] - before_[state * size_ + first + i]);
                    if (!jacobian.empty()) jacobian[step_->entries_[function] * count + i] += step_->rates_[function];
                }
            }
        }

    private:
        const TimeStep* step_;
        std::unique_ptr<Evaluator> inner_;
        std::size_t size_ = 0;
        std::vector<double> before_;
    };

    static ProblemShape with_diagonal(const Problem& problem) {
        ProblemShape shape = problem.shape();
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            const std::size_t state = problem.first_state(function);
            if (own_entry(shape, function, state) == shape.jacobian.size()) shape.jacobian.push_back({function, state});
        }
        return shape;
    }

    /// Information enters at the end that has more of the function's conditions.
    [[nodiscard]] bool flows_leftwards(std::size_t function) const {
        int balance = 0;
        for (const Condition& condition : shape().conditions) {
            for (const std::size_t input : condition.inputs) {
                const std::size_t point = input / state_count();
                const std::size_t state = input % state_count();
                if (point >= shape().condition_points.size() || state < first_state(function) ||
                    state >= first_state(function + 1))
                    continue;
                balance += shape().condition_points[point] == right() ? 1 : -1;
            }
        }
        return balance > 0;
    }

    const Problem* problem_;
    const Solution* before_;
    std::vector<double> rates_;
    std::vector<std::size_t> entries_;
};

class ForcedLinearization final : public Problem {
public:
    ForcedLinearization(const Problem& problem, const Solution& solution)
        : Problem(linear_shape(problem)),
          problem_(&problem),
          solution_(&solution),
          scales_(typical_scales(problem, magnitudes(problem, solution))),
          condition_jacobian_(shape().conditions.size() * condition_input_count()) {
        std::vector<double> values(condition_input_count());
        std::vector<double> g(shape().conditions.size());
        const auto& points = shape().condition_points;
        for (std::size_t i = 0; i < points.size(); ++i)
            solution.states({&points[i], 1}, {&values[i * state_count()], state_count()});
        std::ranges::copy(solution.unknowns(), values.data() + points.size() * state_count());
        problem.conditions(values, g, condition_jacobian_);
    }

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override {
        return std::make_unique<ForcedEvaluator>(*this);
    }

    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        for (std::size_t i = 0; i < g.size(); ++i) {
            g[i] = 0;
            for (const std::size_t input : shape().conditions[i].inputs)
                g[i] += condition_jacobian_[i * values.size() + input] * values[input];
        }
        if (!jacobian.empty()) std::ranges::copy(condition_jacobian_, jacobian.begin());
    }

private:
    class ForcedEvaluator final : public Evaluator {
    public:
        explicit ForcedEvaluator(const ForcedLinearization& forced) : forced_(&forced) {}

        void set_points(std::span<const double> x) override {
            x_.assign(x.begin(), x.end());
            if (about_ && about_->size() == x.size()) {
                about_->move_to(x);
            } else {
                about_.emplace(*forced_->problem_, x);
            }
            forced_->solution_->states(x, about_->states());
            about_->evaluate_with_jacobian(forced_->solution_->unknowns());
        }

        void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                      std::span<double> f, std::span<double> jacobian) override {
            const double length = forced_->right() - forced_->left();
            for (std::size_t function = 0; function < forced_->function_count(); ++function) {
                const double size = forced_->scales_[forced_->first_state(function)] /
                                    std::pow(length, forced_->shape().functions[function].order);
                for (std::size_t i = 0; i < count; ++i) {
                    f[function * count + i] =
                        size / (1.3 + scattered(function) - (x_[first + i] - forced_->left()) / length);
                }
            }
            const auto& entries = forced_->shape().jacobian;
            for (std::size_t e = 0; e < entries.size(); ++e) {
                const std::size_t quantity = entries[e].quantity;
                for (std::size_t i = 0; i < count; ++i) {
                    const double derivative = about_->jacobian(e, first + i);
                    const double value = quantity < forced_->state_count()
                                             ? z[quantity * count + i]
                                             : unknowns[quantity - forced_->state_count()];
                    f[entries[e].equation * count + i] += derivative * value;
                    if (!jacobian.empty()) jacobian[e * count + i] = derivative;
                }
            }
        }

    private:
        const ForcedLinearization* forced_;
        std::vector<double> x_;
        std::optional<Samples> about_;
    };

    static ProblemShape linear_shape(const Problem& problem) {
        ProblemShape shape = problem.shape();
        shape.linear = true;
        return shape;
    }

    const Problem* problem_;
    const Solution* solution_;
    PerQuantity scales_;
    std::vector<double> condition_jacobian_;
};

}  // namespace

std::unique_ptr<Evaluator> EasedProblem::evaluator() const {
    return std::make_unique<EasedEvaluator>(*problem_, share);
}

std::unique_ptr<Problem> time_step(const Problem& problem, const Solution& before, double rate) {
    return std::make_unique<TimeStep>(problem, before, rate);
}

std::unique_ptr<Problem> forced_linearization(const Problem& problem, const Solution& solution) {
    return std::make_unique<ForcedLinearization>(problem, solution);
}

}  // namespace bvplab

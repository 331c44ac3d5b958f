#include "transforms/fixed_eigenvalue.hpp"

#include "core/condition_inputs.hpp"
#include "transforms/forwarding.hpp"

#include <algorithm>

namespace bvplab {
namespace {

class FixedEvaluator final : public ForwardingEvaluator {
public:
    FixedEvaluator(const ForwardingProblem& fixed, double mu)
        : ForwardingEvaluator(fixed), eigenproblem_(&fixed.inner()), mu_(mu) {}

    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> /*unknowns*/,
                  std::span<double> f, std::span<double> jacobian) override {
        const auto& entries = eigenproblem_->shape().jacobian;
        all_entries_.resize(jacobian.empty() ? 0 : entries.size() * count);
        inner().evaluate(first, count, z, {&mu_, 1}, f, all_entries_);
        double* next = jacobian.data();
        for (std::size_t e = 0; e < entries.size() && !jacobian.empty(); ++e) {
            if (entries[e].quantity < eigenproblem_->state_count())
                next = std::copy_n(&all_entries_[e * count], count, next);
        }
    }

private:
    const Problem* eigenproblem_;
    double mu_;
    std::vector<double> all_entries_;
};

ProblemShape shape_without_eigenvalue(const Problem& problem) {
    ProblemShape shape = problem.shape();
    shape.unknowns.clear();
    shape.eigenvalue_power = 0;
    shape.linear = true;
    shape.denominators = 0;
    std::erase_if(shape.jacobian, [&](const Dependence& entry) { return entry.quantity == problem.state_count(); });
    // A method must not solve a condition once and for all if it changes with the eigenvalue.
    for (Condition& condition : shape.conditions)
        condition.linear = std::erase(condition.inputs, input_of_unknown(problem, 0)) == 0;
    return shape;
}

class FixedEigenvalue final : public ForwardingProblem {
public:
    FixedEigenvalue(const Problem& problem, double mu)
        : ForwardingProblem(problem, shape_without_eigenvalue(problem)), mu_(mu) {}

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override {
        return std::make_unique<FixedEvaluator>(*this, mu_);
    }

    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        const std::size_t width = values.size() + 1;
        std::vector<double> work(width + (jacobian.empty() ? 0 : g.size() * width), mu_);
        std::ranges::copy(values, work.begin());
        inner().conditions(std::span(work).first(width), g, std::span(work).subspan(width));
        for (std::size_t i = 0; i < g.size() && !jacobian.empty(); ++i)
            std::copy_n(&work[(i + 1) * width], values.size(), &jacobian[i * values.size()]);
    }

    [[nodiscard]] std::vector<Feature> features_along(const Solution& /*solution*/) const override { return {}; }

private:
    double mu_;
};

}  // namespace

std::unique_ptr<Problem> with_fixed_eigenvalue(const Problem& problem, double mu) {
    return std::make_unique<FixedEigenvalue>(problem, mu);
}

}  // namespace bvplab

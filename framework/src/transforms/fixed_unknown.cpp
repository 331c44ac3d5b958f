#include "transforms/fixed_unknown.hpp"

#include "core/condition_inputs.hpp"
#include "core/per_quantity.hpp"

namespace bvplab {
namespace {

Few<double> with_value(std::span<const double> unknowns, double value) {
    Few<double> all(unknowns.begin(), unknowns.end());
    all.push_back(value);
    return all;
}

class FixedEvaluator final : public ForwardingEvaluator {
public:
    explicit FixedEvaluator(const FixedUnknown& fixed) : ForwardingEvaluator(fixed), fixed_(&fixed) {}

    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                  std::span<double> f, std::span<double> jacobian) override {
        const auto& entries = fixed_->inner().shape().jacobian;
        if (!jacobian.empty()) all_entries_.resize(entries.size() * count);
        inner().evaluate(first, count, z, with_value(unknowns.first(fixed_->unknown_count()), fixed_->value()), f,
                         jacobian.empty() ? std::span<double>() : all_entries_);
        double* next = jacobian.data();
        for (std::size_t e = 0; e < entries.size() && !jacobian.empty(); ++e) {
            if (entries[e].quantity < fixed_->quantity_count())
                next = std::copy_n(&all_entries_[e * count], count, next);
        }
    }

private:
    const FixedUnknown* fixed_;
    std::vector<double> all_entries_;
};

}  // namespace

ProblemShape without_last_unknown(const Problem& problem) {
    ProblemShape shape = problem.shape();
    shape.unknowns.pop_back();
    std::erase_if(shape.jacobian,
                  [&](const Dependence& entry) { return entry.quantity + 1 == problem.quantity_count(); });
    for (Condition& condition : shape.conditions) {
        if (std::erase(condition.inputs, input_of_unknown(problem, shape.unknowns.size())) > 0)
            condition.linear = false;
    }
    return shape;
}

std::unique_ptr<Evaluator> FixedUnknown::evaluator() const { return std::make_unique<FixedEvaluator>(*this); }

void FixedUnknown::conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const {
    const std::size_t width = values.size() + 1;
    const std::size_t count = inner().shape().conditions.size();
    Few<double, 64> work(width + count + (jacobian.empty() ? 0 : count * width), value_);
    const std::span<double> all = work;
    std::ranges::copy(values, all.begin());
    inner().conditions(all.first(width), all.subspan(width, count), all.subspan(width + count));
    std::copy_n(&all[width], g.size(), g.begin());
    for (std::size_t i = 0; i < g.size() && !jacobian.empty(); ++i)
        std::copy_n(&all[count + (i + 1) * width], values.size(), &jacobian[i * values.size()]);
}

void FixedUnknown::denominators(std::span<const double> x, std::span<const double> z, std::span<const double> unknowns,
                                std::span<double> values) const {
    inner().denominators(x, z, with_value(unknowns, value_), values);
}

}  // namespace bvplab

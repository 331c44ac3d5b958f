#include "transforms/rescaled.hpp"

#include "core/solution_algebra.hpp"

namespace bvplab {
namespace {

class RescaledEvaluator final : public ForwardingEvaluator {
public:
    RescaledEvaluator(const ForwardingProblem& problem, std::span<const double> units)
        : ForwardingEvaluator(problem), problem_(&problem), units_(units) {}

    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                  std::span<double> f, std::span<double> jacobian) override {
        const auto scale = [&](std::span<double> rows, std::size_t row, double factor) {
            for (double& value : rows.subspan(row * count, count)) value *= factor;
        };
        z_.assign(z.begin(), z.end());
        for (std::size_t state = 0; state < problem_->state_count(); ++state) scale(z_, state, units_[state]);
        inner().evaluate(first, count, z_, unknowns, f, jacobian);
        for (std::size_t function = 0; function < problem_->function_count(); ++function)
            scale(f, function, 1 / units_[problem_->first_state(function)]);
        const std::vector<Dependence>& entries = problem_->shape().jacobian;
        for (std::size_t i = 0; i < entries.size() && !jacobian.empty(); ++i)
            scale(jacobian, i, units_[entries[i].quantity] / units_[problem_->first_state(entries[i].equation)]);
    }

private:
    const Problem* problem_;
    std::span<const double> units_;
    std::vector<double> z_;
};

}  // namespace

RescaledProblem::RescaledProblem(const Problem& problem, std::span<const double> units) : ForwardingProblem(problem) {
    for (std::size_t function = 0; function < units.size(); ++function)
        units_.resize(first_state(function + 1), units[function]);
    units_.resize(quantity_count(), 1);
}

std::unique_ptr<Evaluator> RescaledProblem::evaluator() const {
    return std::make_unique<RescaledEvaluator>(*this, units_);
}

void RescaledProblem::conditions(std::span<const double> values, std::span<double> g,
                                 std::span<double> jacobian) const {
    const auto unit = [&](std::size_t input) {
        return input + unknown_count() < values.size() ? units_[input % state_count()] : 1;
    };
    std::vector<double> plain(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) plain[i] = values[i] * unit(i);
    inner().conditions(plain, g, jacobian);
    for (std::size_t i = 0; i < jacobian.size(); ++i) jacobian[i] *= unit(i % values.size());
}

Solution RescaledProblem::restored(const Solution& solution) const {
    const std::span<const double> all = coefficients_of(solution);
    std::vector<double> coefficients(all.begin(), all.end());
    const std::size_t terms = solution.series(0, 0).size();
    for (std::size_t i = 0; i < coefficients.size(); ++i) coefficients[i] *= units_[i / terms % state_count()];
    return {inner(), solution.mesh(), std::move(coefficients), solution.unknowns()};
}

}  // namespace bvplab

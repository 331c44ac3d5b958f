// A problem plugin's options are its parameters, whether or not its problem says so.
#include "transforms/forwarding.hpp"

#include <bvplab/internal/methods.hpp>

namespace bvplab {
namespace {

ProblemShape shape_with(const Problem& problem, std::span<const Parameter> more) {
    ProblemShape shape = problem.shape();
    for (const Parameter& parameter : more) {
        if (!problem.parameter(parameter.name)) shape.parameters.push_back(parameter);
    }
    return shape;
}

class WithParameters final : public ForwardingProblem {
public:
    WithParameters(std::unique_ptr<Problem> problem, std::span<const Parameter> more, ExpressionRule rule)
        : ForwardingProblem(*problem, shape_with(*problem, more)), kept_(std::move(problem)), rule_(rule) {}

    bool exact(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        return kept_->exact(function, x, values);
    }
    [[nodiscard]] std::unique_ptr<Problem> with_rounded_jumps(const Solution& solution, double share) const override {
        return kept_->with_rounded_jumps(solution, share);
    }
    [[nodiscard]] double evaluate_constant(const std::string& expression) const override {
        return rule_(expression, shape().parameters);
    }

private:
    std::unique_ptr<Problem> kept_;
    ExpressionRule rule_;
};

}  // namespace

std::unique_ptr<Problem> with_parameters(std::unique_ptr<Problem> problem, std::span<const Parameter> more,
                                         ExpressionRule rule) {
    return std::make_unique<WithParameters>(std::move(problem), more, rule);
}

}  // namespace bvplab

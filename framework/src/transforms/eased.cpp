#include "transforms/eased.hpp"

namespace bvplab {
namespace {

class EasedEvaluator final : public ForwardingEvaluator {
public:
    explicit EasedEvaluator(const EasedProblem& problem) : ForwardingEvaluator(problem), share_(problem.share) {}

    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                  std::span<double> f, std::span<double> jacobian) override {
        inner().evaluate(first, count, z, unknowns, f, jacobian);
        const double share = share_;
        for (double& value : f) value *= share;
        for (double& value : jacobian) value *= share;
    }

private:
    double share_;
};

}  // namespace

std::unique_ptr<Evaluator> EasedProblem::evaluator() const { return std::make_unique<EasedEvaluator>(*this); }

}  // namespace bvplab

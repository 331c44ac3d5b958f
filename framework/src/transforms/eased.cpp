#include "transforms/eased.hpp"

namespace bvplab {
namespace {

class EasedEvaluator final : public ForwardingEvaluator {
public:
    explicit EasedEvaluator(const EasedProblem& problem)
        : ForwardingEvaluator(problem), problem_(&problem), share_(problem.share) {}

    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                  std::span<double> f, std::span<double> jacobian) override {
        inner().evaluate(first, count, z, unknowns, f, jacobian);
        const auto ease = [count, share = share_](std::span<double> rows, std::size_t row) {
            for (double& value : rows.subspan(row * count, count)) value *= share;
        };
        for (std::size_t equation = 0; equation < problem_->function_count(); ++equation) {
            if (!problem_->kept[equation]) ease(f, equation);
        }
        for (std::size_t entry = 0; entry * count < jacobian.size(); ++entry) {
            if (!problem_->kept[problem_->shape().jacobian[entry].equation]) ease(jacobian, entry);
        }
    }

private:
    const EasedProblem* problem_;
    double share_;
};

}  // namespace

std::unique_ptr<Evaluator> EasedProblem::evaluator() const { return std::make_unique<EasedEvaluator>(*this); }

}  // namespace bvplab

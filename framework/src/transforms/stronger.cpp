#include "transforms/stronger.hpp"

#include "core/per_quantity.hpp"
#include "transforms/forwarding.hpp"

namespace bvplab {
namespace {

class StrongerEvaluator final : public ForwardingEvaluator {
public:
    StrongerEvaluator(const ForwardingProblem& problem, double factor)
        : ForwardingEvaluator(problem),
          problem_(&problem),
          added_(factor - 1),
          is_kept_(without_derivatives(problem, PerQuantity(problem.quantity_count(), 1))) {}

    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                  std::span<double> f, std::span<double> jacobian) override {
        inner().evaluate(first, count, z, unknowns, f, jacobian);
        z_.resize(z.size());
        f_.resize(f.size());
        jacobian_.resize(jacobian.size());
        for (std::size_t i = 0; i < z.size(); ++i) z_[i] = is_kept_[i / count] * z[i];
        inner().evaluate(first, count, z_, unknowns, f_, jacobian_);
        for (std::size_t i = 0; i < f.size(); ++i) f[i] += added_ * f_[i];
        for (std::size_t i = 0; i < jacobian.size(); ++i) {
            if (is_kept_[problem_->shape().jacobian[i / count].quantity] != 0) jacobian[i] += added_ * jacobian_[i];
        }
    }

private:
    const Problem* problem_;
    double added_;
    PerQuantity is_kept_;
    std::vector<double> z_, f_, jacobian_;
};

class Stronger final : public ForwardingProblem {
public:
    Stronger(const Problem& problem, double factor) : ForwardingProblem(problem), factor_(factor) {}

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override {
        return std::make_unique<StrongerEvaluator>(*this, factor_);
    }

private:
    double factor_;
};

}  // namespace

std::unique_ptr<Problem> with_stronger_sources(const Problem& problem, double factor) {
    return std::make_unique<Stronger>(problem, factor);
}

}  // namespace bvplab

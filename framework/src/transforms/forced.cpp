#include "transforms/forced.hpp"

namespace bvplab {
namespace {

/// The source is 1 / (pole - t) on 0 <= t <= 1. It is orthogonal to no polynomial or sine, and smooth enough for a
/// coarse mesh.
constexpr double nearest_pole = 1.3;

class ForcedEvaluator final : public ForwardingEvaluator {
public:
    ForcedEvaluator(const ForcedProblem& problem, const PerQuantity& sizes)
        : ForwardingEvaluator(problem), problem_(&problem), sizes_(&sizes) {}

    void set_points(std::span<const double> x) override {
        inner().set_points(x);
        x_.assign(x.begin(), x.end());
    }

    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                  std::span<double> f, std::span<double> jacobian) override {
        inner().evaluate(first, count, z, unknowns, f, jacobian);
        const double length = length_of(*problem_);
        for (std::size_t function = 0; function < problem_->function_count(); ++function) {
            const double size = (*sizes_)[problem_->first_state(function)] /
                                std::pow(length, problem_->shape().functions[function].order);
            const double pole = nearest_pole + scattered(function);
            for (std::size_t i = 0; i < count; ++i)
                f[function * count + i] += size / (pole - (x_[first + i] - problem_->left()) / length);
        }
    }

private:
    const Problem* problem_;
    const PerQuantity* sizes_;
    std::vector<double> x_;
};

}  // namespace

std::unique_ptr<Evaluator> ForcedProblem::evaluator() const { return std::make_unique<ForcedEvaluator>(*this, sizes_); }

}  // namespace bvplab

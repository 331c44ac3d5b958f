#include <bvplab/samples.hpp>

#include <stdexcept>

namespace bvplab {
namespace {

void check_unknowns(const Problem& problem, std::span<const double> unknowns) {
    if (unknowns.size() != problem.unknown_count()) {
        throw std::invalid_argument("Samples: evaluation needs one value for each unknown constant");
    }
}

}  // namespace

Samples::Samples(const Problem& problem, std::span<const double> x)
    : problem_(&problem),
      evaluator_(problem.evaluator()),
      size_(x.size()),
      z_(size_ * problem.state_count()),
      f_(size_ * problem.function_count()) {
    evaluator_->set_points(x);
}

void Samples::move_to(std::span<const double> x) {
    if (x.size() != size_) throw std::invalid_argument("Samples::move_to: the number of points cannot change");
    evaluator_->set_points(x);
}

void Samples::evaluate(std::span<const double> unknowns) {
    check_unknowns(*problem_, unknowns);
    evaluator_->evaluate(0, size_, z_, unknowns, f_, {});
}

void Samples::evaluate_with_jacobian(std::span<const double> unknowns) {
    check_unknowns(*problem_, unknowns);
    jacobian_.resize(size_ * problem_->shape().jacobian.size());
    evaluator_->evaluate(0, size_, z_, unknowns, f_, jacobian_);
}

}  // namespace bvplab

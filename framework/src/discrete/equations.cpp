#include "discrete/equations.hpp"

#include "analysis/scales.hpp"
#include "transforms/counted.hpp"

namespace bvplab {
namespace {

Hints hints_for(const Run& run, const PerQuantity& scales, double tolerance) {
    return {scales, tolerance, run.analysis.degenerate_points, run.methods.team()};
}

}  // namespace

Equations::Equations(Run& run, const Discretization& discretization, const Problem& problem, const Mesh& mesh,
                     const PerQuantity& sizes, double tolerance)
    : run_(&run),
      problem_(&problem),
      mesh_(mesh),
      typical_(typical_scales(problem, sizes)),
      system_(discretization.discretize(problem, mesh, hints_for(run, typical_, tolerance))),
      size_(system_->size()),
      holds_few_values_(size_ <= std::max(mesh.intervals(), problem.quantity_count())) {
    if (holds_few_values_) {
        // An integration takes steps of its own, so only its evaluations show what it costs.
        metered_ = std::make_unique<CountedProblem>(problem, run.meter.integrations());
        system_ = discretization.discretize(*metered_, mesh, hints_for(run, typical_, tolerance));
    }
    matrix_ = &system_->matrix();
    staircase_ = dynamic_cast<const AlmostBlockDiagonalMatrix*>(matrix_);
    if (staircase_ != nullptr && staircase_->states() != problem.state_count()) staircase_ = nullptr;
    const std::span<double> column_scales = matrix_->column_scales();
    for_each_column([&](std::size_t entry, std::size_t quantity) { column_scales[entry] = typical_[quantity]; });
}

bool Equations::residual(std::span<const double> u, std::span<double> r) {
    run_->meter.count_residual(mesh_.intervals());
    system_->residual(u, r);
    return all_finite(r);
}

Outcome Equations::linearize(std::span<const double> u, std::span<double> r) {
    run_->meter.count_factorization(mesh_.intervals(), *matrix_);
    is_factored_ = false;
    system_->linearize(u, r);
    if (!all_finite(r)) return {Status::not_finite, "the equations overflow or leave their domain"};
    Outcome outcome = run_->methods.linear().prepare(*matrix_);
    is_factored_ = outcome.solved();
    if (!is_factored_ &&
        std::ranges::any_of(matrix_->entries(), [](const Entry& entry) { return !std::isfinite(entry.value); })) {
        return {Status::not_finite, "the derivatives of the equations overflow or do not exist"};
    }
    return outcome;
}

Outcome Equations::solve(std::span<const double> r, std::span<double> x) {
    if (!is_factored_) throw std::logic_error("NonlinearTask::solve() needs a linearize() that succeeded");
    Outcome outcome = system_->solve(run_->methods.linear(), r, x);
    run_->meter.count_linear_iterations(run_->methods.linear().iterations_of_last_solve());
    if (outcome.solved() && !all_finite(x)) return {Status::not_finite, "the correction overflows"};
    return outcome;
}

Outcome Equations::solve_matrix(std::span<const double> b, std::span<double> x) {
    return run_->methods.linear().solve(b, x);
}

PerQuantity Equations::measured(std::span<const double> v) const {
    PerQuantity sizes(*problem_);
    if (!v.empty()) system_->measure(v, sizes);
    return sizes;
}

PerQuantity Equations::sizes_of(std::span<const double> u) const {
    if (!holds_few_values_) return measured(u);
    PerQuantity sizes(*problem_);
    system_->DiscreteSystem::measure(u, sizes);
    for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] = std::max(sizes[i], typical_[i]);
    return sizes;
}

Solution Equations::change_of_solution(std::span<const double> u, std::span<const double> v) const {
    // A step of this relative size is linear to 7 digits, and keeps as many beside the rounding of u.
    constexpr double relative_step = 1e-7;
    const double size = largest_ratio(measured(v), typical_scales(*problem_, sizes_of(u)));
    const double factor = std::isnormal(size) ? relative_step / size : 1;
    std::vector<double> moved(u.size());
    for (std::size_t i = 0; i < u.size(); ++i) moved[i] = u[i] + factor * v[i];
    const Solution change = combination(*problem_, 1, system_->solution(moved), -1, system_->solution(u));
    return combination(*problem_, 1 / factor, change, 0, change);
}

}  // namespace bvplab

#include "discrete/task.hpp"

#include "analysis/scales.hpp"
#include "discrete/probes.hpp"

#include <fmt/format.h>

#include <utility>

namespace bvplab {
namespace {

/// Newton's method has converged or failed long before. An iteration that gets this far is a slow one.
constexpr std::size_t slow_iterations = 1000;
/// After so many, one mesh may no longer use more than the budget of a whole search.
constexpr std::size_t usual_iterations = 15;
/// A solver that estimates its own distance from the root may be this far off.
constexpr double claim_allowance = 5;
/// A linear solver promises 6 digits. One that misses a row by this share of its terms is wrong.
constexpr double wrong_row = 1e-3;

/// Whether a derivative that comes from differences of its function would show the rounding of that function.
bool differences_lose_digits(const Equations& equations, std::span<const double> u, const Solution& solution,
                             double goal) {
    const Problem& problem = equations.problem();
    if (equations.staircase() != nullptr || equations.holds_few_values()) return false;
    double narrowest = infinity;
    for (std::size_t i = 0; i < solution.mesh().intervals(); ++i)
        narrowest = std::min(narrowest, solution.mesh().width(i));
    const PerQuantity held = equations.measured(u);
    const PerQuantity sizes = magnitudes(problem, solution);
    bool loses = false;
    for_each_derivative(problem, [&](std::size_t state) {
        loses |= held[state] == 0 && epsilon * sizes[state - 1] / narrowest > goal * sizes[state];
    });
    return loses;
}

}  // namespace

Task::Task(Run& run, const Discretization& discretization, const Problem& problem, const Mesh& mesh,
           const PerQuantity& sizes, double tolerance)
    : run_(&run),
      equations_(run, discretization, problem, mesh, sizes, tolerance),
      scales_(equations_.typical()),
      u_(equations_.size()),
      first_effort_(run.meter.effort()) {
    run.meter.count_mesh(mesh.intervals());
}

Outcome Task::run(const Solution& start, const IterationGoal& goal) {
    Outcome outcome = run_->methods.choose_solvers(system());
    if (!outcome.solved()) return outcome;
    goal_ = goal;
    if (!run_->methods.has_default_solvers()) goal_.trust = Trust::nothing;
    if (!start.empty()) system().start(start, u_);
    record_residual(u_);
    outcome = iterate();
    try_zeros(outcome);
    if (outcome.solved() && !run_->has_confirmed_linear_solver && !run_->methods.is_default(PluginKind::linear)) {
        outcome = confirm_linear_solver();
        run_->has_confirmed_linear_solver = outcome.solved();
    }
    if (outcome.solved() && !all_finite(u_))
        outcome = {Status::not_finite, "the iteration ended on values that are not finite"};
    is_finished_ = outcome.solved();
    if (!is_finished_) run_->meter.count_failed_mesh();
    return outcome;
}

Outcome Task::iterate() {
    is_finished_ = false;
    const Outcome outcome = run_->methods.nonlinear().solve(*this, u_);
    return outcome.solved() && !is_finished_ ? confirm_root(u_) : outcome;
}

void Task::try_zeros(Outcome& outcome) {
    const std::vector<bool> vanishes = vanishing_.quantities(equations_.problem());
    if (vanishes.empty()) return;
    std::vector<double> before = u_;
    for (std::size_t entry = 0; entry < u_.size(); ++entry)
        u_[entry] = vanishes[system().quantity(entry)] ? 0 : u_[entry];
    if (iterate().solved()) {
        outcome = Outcome::success();
        return;
    }
    u_ = before;
    if (outcome.solved()) outcome = linearize(u_, before);
}

/// The next correction holds the digits of the root that u has no room for.
Solution Task::solution() {
    Solution rounded = system().solution(u_);
    if (!is_finished_ || !equations_.is_factored() || run_->has_fixed_mesh() ||
        !differences_lose_digits(equations_, u_, rounded, goal_.tolerance))
        return rounded;
    std::vector<double> r(u_.size());
    std::vector<double> correction(u_.size());
    if (!equations_.residual(u_, r) || !equations_.solve(r, correction).solved()) return rounded;
    return combination(equations_.problem(), 1, rounded, -1, equations_.change_of_solution(u_, correction));
}

bool Task::is_beyond_help() const { return linear_gave_up_ || iterations_ > slow_iterations; }

bool Task::residual(std::span<const double> u, std::span<double> r) {
    has_left_jacobian_ = true;
    return equations_.residual(u, r);
}

Outcome Task::linearize(std::span<const double> u, std::span<double> r) {
    if (!run_->has_fixed_mesh() && iterations_ > usual_iterations &&
        run_->meter.effort() - first_effort_ > Meter::most_effort)
        return {Status::not_converged, fmt::format("{} costly iterations on {} intervals have not converged",
                                                   iterations_, equations_.mesh().intervals())};
    has_left_jacobian_ = false;
    noise_.clear();
    return equations_.linearize(u, r);
}

Outcome Task::solve(std::span<const double> r, std::span<double> x) {
    Outcome outcome = equations_.solve(r, x);
    linear_gave_up_ = outcome.status == Status::not_converged;
    return outcome;
}

PerQuantity Task::scales_at(std::span<const double> u, const PerQuantity& sizes) {
    const Problem& problem = equations_.problem();
    const bool needs_noise = may_be_lost(problem, sizes, goal_.tolerance);
    if (!needs_noise && *std::min_element(sizes.begin(), sizes.end()) > least_scale) return sizes;
    return iteration_scales(sizes, guessed_scales(problem, sizes), needs_noise ? noise_at(u) : PerQuantity(),
                            goal_.tolerance);
}

void Task::rescale(std::span<const double> u, std::span<const double> correction) {
    scales_ = scales_at(u, larger_of(equations_.sizes_of(u), equations_.measured(correction)));
}

double Task::norm(std::span<const double> v) { return largest_ratio(equations_.measured(v), scales_); }

double Task::scale(std::size_t entry) const { return scales_.at(equations_.system().quantity(entry)); }

const PerQuantity& Task::noise_at(std::span<const double> u) {
    if (noise_.empty()) noise_ = modelled_noise(equations_, u);
    return noise_;
}

bool Task::is_rounding(std::span<const double> u, const PerQuantity& change, const PerQuantity& scales) {
    if (is_explained_by_rounding(change, scales, goal_.tolerance, noise_at(u))) return true;
    PerQuantity noise = sampled_noise(equations_, u);
    if (noise.empty() || noise_.empty()) return false;
    for (std::size_t i = 0; i < noise.size(); ++i) noise[i] = std::max(noise[i], noise_[i]);
    return is_explained_by_rounding(change, scales, goal_.tolerance, noise);
}

/// One step may leave the rounding of a large function in a small one, where it would pass for a feature.
bool Task::is_trusted_step(std::span<const double> correction) const {
    const Problem& problem = equations_.problem();
    return goal_.trust == Trust::first_step && is_linear() &&
           (problem.function_count() == 1 ||
            (!goal_.starts_solved && !may_be_lost(problem, equations_.measured(correction), goal_.tolerance)) ||
            (goal_.starts_solved && !may_be_lost(problem, equations_.sizes_of(u_), goal_.tolerance)));
}

bool Task::is_last(std::span<const double> u, std::span<const double> correction) {
    const PerQuantity change = equations_.measured(correction);
    const PerQuantity sizes = equations_.sizes_of(u);
    const PerQuantity scales = scales_at(u, larger_of(sizes, change));
    const double size = largest_ratio(change, scales);
    if (!is_linear()) vanishing_.see(sizes, change);
    const bool repeats = std::exchange(was_simplified_, has_left_jacobian_) && !has_left_jacobian_;
    const Convergence state = judge_correction(
        {size, std::exchange(last_change_, size), goal_.tolerance, is_linear(), goal_.starts_solved, repeats});
    return state == Convergence::reached || (state == Convergence::stagnates && is_rounding(u, change, scales));
}

/// A Jacobian from where the equations were steeper makes any residual look like a small correction.
bool Task::needs_confirming() const {
    return goal_.trust == Trust::nothing &&
           (!run_->methods.is_default(PluginKind::nonlinear) || (has_left_jacobian_ && !is_linear()));
}

bool Task::finish(std::span<double> u, std::span<const double> correction) {
    is_finished_ =
        is_trusted_step(correction) || (is_last(u, correction) && (!needs_confirming() || confirm_root(u).solved()));
    if (!is_finished_) return false;
    for (std::size_t i = 0; i < u.size(); ++i) u[i] -= correction[i];
    return true;
}

Outcome Task::confirm_root(std::span<const double> u) {
    const CheckingScope checking(run_->meter.ledger());
    std::vector<double> r(u.size());
    std::vector<double> correction(u.size());
    const bool keeps_jacobian = is_linear() && equations_.is_factored() && residual(u, r);
    Outcome outcome = keeps_jacobian ? Outcome::success() : linearize(u, r);
    if (outcome.solved()) outcome = solve(r, correction);
    if (!outcome.solved()) return outcome;
    const PerQuantity change = equations_.measured(correction);
    const PerQuantity scales = scales_at(u, larger_of(equations_.sizes_of(u), change));
    const double size = largest_ratio(change, scales);
    if (size <= claim_allowance * goal_.tolerance || is_rounding(u, change, scales)) return outcome;
    return {Status::not_converged,
            fmt::format("{} claimed to have converged, but is still a relative {:.1e} from the root",
                        run_->methods.names().nonlinear, size)};
}

/// Corrections that are small because the linear solver is wrong look like convergence. So it gets one system
/// whose solution is known, and must at least meet its equations.
Outcome Task::confirm_linear_solver() {
    if (!equations_.is_factored()) return Outcome::success();
    const CheckingScope checking(run_->meter.ledger());
    const Matrix& matrix = equations_.matrix();
    std::vector<double> x(matrix.column_scales().begin(), matrix.column_scales().end());
    std::vector<double> b(x.size());
    std::vector<double> terms(x.size());
    std::vector<double> image(x.size());
    std::vector<double> terms_of_answer(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) x[i] *= 1 + scattered(i);
    matrix.multiply(x, b, terms);
    if (!equations_.solve_matrix(b, x).solved()) return Outcome::success();
    matrix.multiply(x, image, terms_of_answer);
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (std::abs(image[i] - b[i]) <= wrong_row * (terms[i] + terms_of_answer[i])) continue;
        linear_gave_up_ = true;
        return {Status::not_converged, fmt::format("{} claimed to solve a linear system, but misses row {}",
                                                   run_->methods.names().linear, i + 1)};
    }
    return Outcome::success();
}

void Task::record_residual(std::span<const double> u) {
    if (goal_.residuals == nullptr) return;
    const CheckingScope checking(run_->meter.ledger());
    std::vector<double> r(u.size());
    system().residual(u, r);
    goal_.residuals->push_back(all_finite(r) ? largest_magnitude(r) : not_a_number);
}

void Task::report(std::span<const double> u, double change, double damping) {
    ++iterations_;
    run_->meter.count_iteration(equations_.mesh().intervals());
    record_residual(u);
    if (!run_->options->observer) return;
    const Solution iterate = system().solution(u);
    run_->options->observer({{}, iterations_, change, damping, &iterate});
}

}  // namespace bvplab

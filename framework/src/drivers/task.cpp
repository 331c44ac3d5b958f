#include "drivers/task.hpp"

#include "core/numbers.hpp"

#include <fmt/format.h>

#include <utility>

namespace bvplab {

Task::Task(Run& run, const Discretization& discretization, const Problem& problem, const Mesh& mesh,
           const PerQuantity& sizes, double tolerance)
    : run_(&run),
      problem_(&problem),
      mesh_(mesh),
      typical_(typical_scales(problem, sizes)),
      scales_(typical_),
      system_(discretization.discretize(problem, mesh, {typical_, tolerance})),
      matrix_(&system_->matrix()),
      holds_few_values_(system_->size() <= std::max(mesh.intervals(), problem.quantity_count())),
      u_(system_->size()) {
    ++run.work.meshes;
    const std::span<double> column_scales = matrix_->column_scales();
    for_each_column([&](std::size_t entry, std::size_t quantity) { column_scales[entry] = typical_[quantity]; });
}

template <class Action>
void Task::for_each_column(const Action& action) const {
    const std::size_t states = problem_->state_count();
    const auto* staircase = dynamic_cast<const AlmostBlockDiagonalMatrix*>(matrix_);
    std::size_t entry = 0;
    if (staircase != nullptr && staircase->states() == states) {
        for (std::size_t state = 0; state < states; ++state) {
            const std::size_t quantity = std::min(system_->quantity(state), typical_.size() - 1);
            for (std::size_t node = 0; node <= staircase->intervals(); ++node) action(node * states + state, quantity);
        }
        entry = (staircase->intervals() + 1) * states;
    }
    for (; entry < matrix_->size(); ++entry) action(entry, std::min(system_->quantity(entry), typical_.size() - 1));
}

Outcome Task::run(const Solution& start, double goal, Footing footing, bool starts_solved) {
    Outcome outcome = run_->methods.choose_solvers(*system_);
    if (!outcome.solved()) return outcome;
    goal_ = goal;
    footing_ = footing;
    starts_solved_ = starts_solved;
    last_change_ = not_a_number;
    if (!start.empty()) system_->start(start, u_);
    outcome = run_->methods.nonlinear().solve(*this, u_);
    if (outcome.solved() && !is_finished_) outcome = check_claim();
    // Once per solve, for a solver that the user brought in by name.
    if (outcome.solved() && !run_->options->linear.empty() && !std::exchange(run_->has_checked_linear, true))
        outcome = check_linear_solver();
    if (outcome.solved() && !all_finite(u_))
        outcome = {Status::not_finite, "the iteration ended on values that are not finite"};
    run_->failed_meshes += outcome.solved() ? 0 : 1;
    return outcome;
}

/// Corrections that are small because the linear solver is wrong look like convergence. So it gets one system
/// whose solution is known, and must at least meet its equations.
Outcome Task::check_linear_solver() {
    if (!is_factored_) return Outcome::success();
    std::vector<double> x(matrix_->column_scales().begin(), matrix_->column_scales().end());
    std::vector<double> b(x.size());
    std::vector<double> terms(x.size());
    std::vector<double> image(x.size());
    std::vector<double> terms_of_answer(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) x[i] *= 1 + scattered(i);
    matrix_->multiply(x, b, terms);
    if (!run_->methods.linear().solve(b, x).solved()) return Outcome::success();
    matrix_->multiply(x, image, terms_of_answer);
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (std::abs(image[i] - b[i]) <= 1e-3 * (terms[i] + terms_of_answer[i])) continue;
        linear_gave_up_ = true;
        return {Status::not_converged, fmt::format("{} claimed to solve a linear system, but misses row {}",
                                                   run_->methods.names().linear, i + 1)};
    }
    return Outcome::success();
}

void Task::linearize_at_solution() {
    std::vector<double> r(u_.size());
    if (linearize(u_, r).solved()) return;
    sensitivity_ = noise_ = PerQuantity(*problem_);
    for (double& value : sensitivity_) value = infinity;
}

Outcome Task::check_claim() {
    std::vector<double> r(u_.size());
    std::vector<double> correction(u_.size());
    Outcome outcome = linearize(u_, r);
    if (outcome.solved()) outcome = solve(r, correction);
    if (!outcome.solved()) return outcome;
    const PerQuantity change = measured(correction);
    const PerQuantity scales = scales_at(u_, change);
    const double size = largest_ratio(change, scales);
    if (size <= 5 * goal_ || is_rounding(u_, change, scales)) return outcome;
    return {Status::not_converged,
            fmt::format("{} claimed to have converged, but is still a relative {:.1e} from the root",
                        run_->methods.names().nonlinear, size)};
}

bool Task::residual(std::span<const double> u, std::span<double> r) {
    ++run_->work.residuals;
    run_->effort += run_->effort_per_residual * static_cast<double>(mesh_.intervals()) * (holds_few_values_ ? 10 : 1);
    system_->residual(u, r);
    return all_finite(r);
}

Outcome Task::linearize(std::span<const double> u, std::span<double> r) {
    ++run_->work.factorizations;
    run_->effort +=
        run_->effort_per_factorization * static_cast<double>(mesh_.intervals()) * (holds_few_values_ ? 10 : 1);
    is_factored_ = false;
    noise_.clear();
    sensitivity_.clear();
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

Outcome Task::solve(std::span<const double> r, std::span<double> x) {
    if (!is_factored_) throw std::logic_error("NonlinearTask::solve() needs a linearize() that succeeded");
    Outcome outcome = system_->solve(run_->methods.linear(), r, x);
    linear_gave_up_ = outcome.status == Status::not_converged;
    if (outcome.solved() && !all_finite(x)) return {Status::not_finite, "the correction overflows"};
    return outcome;
}

PerQuantity Task::measured(std::span<const double> v) const {
    PerQuantity sizes(*problem_);
    if (!v.empty()) system_->measure(v, sizes);
    return sizes;
}

PerQuantity Task::sizes_of(std::span<const double> u) const {
    if (!holds_few_values_) return measured(u);
    PerQuantity sizes(*problem_);
    system_->DiscreteSystem::measure(u, sizes);
    for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] = std::max(sizes[i], typical_[i]);
    return sizes;
}

PerQuantity Task::scales_at(std::span<const double> u, const PerQuantity& change) {
    PerQuantity sizes = sizes_of(u);
    for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] = std::max(sizes[i], change[i]);
    const bool needs_noise = is_factored_ && may_be_lost(*problem_, sizes, goal_);
    return error_scales(*problem_, sizes, needs_noise ? noise_at(u) : PerQuantity(), goal_);
}

void Task::rescale(std::span<const double> u, std::span<const double> correction) {
    scales_ = scales_at(u, measured(correction));
}

double Task::norm(std::span<const double> v) { return largest_ratio(measured(v), scales_); }

/// A row that sums a whole integration may cancel inside. Its second difference over a tiny step is all rounding.
void Task::add_hidden_rounding(std::span<const double> u, std::span<double> rounding) {
    std::vector<double> moved(u.size());
    std::vector<double> r(u.size());
    std::vector<double> sum(u.size());
    for (const double side : {-1.0, 0.0, 1.0}) {
        for (std::size_t i = 0; i < u.size(); ++i) moved[i] = u[i] * (1 + side * 0x1p-46);
        if (!residual(moved, r)) return;
        for (std::size_t i = 0; i < u.size(); ++i) sum[i] += side == 0 ? -2 * r[i] : r[i];
    }
    for (std::size_t i = 0; i < u.size(); ++i) rounding[i] += std::copysign(sum[i] / 2, rounding[i]);
}

PerQuantity Task::probe(std::span<const double> u, bool levels_functions) {
    PerQuantity found(*problem_);
    if (!is_factored_) return found;
    const std::size_t size = matrix_->size();
    probe_work_.assign(3 * size, 0);
    const std::span<double> values(probe_work_.data(), size);
    const std::span<double> response(&probe_work_[size], size);
    const std::span<double> rounding(&probe_work_[2 * size], size);
    PerQuantity levels(*problem_);
    if (levels_functions) {
        const PerQuantity sizes = sizes_of(u);
        for (std::size_t function = 0; function < problem_->function_count(); ++function)
            levels[problem_->first_state(function)] = sizes[problem_->first_state(function)];
    }
    for_each_column([&](std::size_t entry, std::size_t quantity) {
        values[entry] = std::max(std::abs(u[entry]), levels[quantity]);
    });
    matrix_->multiply(values, response, rounding);
    for (std::size_t i = 0; i < size; ++i) {
        const double draw = scattered(i) - 0.5;
        rounding[i] *= epsilon * (draw + std::copysign(0.25, draw));
    }
    if (holds_few_values_ && size == u.size()) add_hidden_rounding(u, rounding);
    if (!run_->methods.linear().solve(rounding, response).solved()) return found;
    if (!all_finite(response)) {
        std::fill(found.begin(), found.end(), infinity);
    } else if (size == u.size()) {
        system_->measure(response, found);
    } else {
        for_each_column([&](std::size_t entry, std::size_t quantity) {
            found[quantity] = std::max(found[quantity], std::abs(response[entry]));
        });
    }
    // A derivative that is not among the unknowns comes from differences of the state below it.
    for (std::size_t function = 0; function < problem_->function_count(); ++function) {
        for (std::size_t state = problem_->first_state(function) + 1; state < problem_->first_state(function + 1);
             ++state) {
            if (found[state] == 0) found[state] = 4 * found[state - 1] / (problem_->right() - problem_->left());
        }
    }
    return found;
}

const PerQuantity& Task::sensitivity() {
    if (sensitivity_.empty()) sensitivity_ = probe(u_, true);
    return sensitivity_;
}

const PerQuantity& Task::noise_at(std::span<const double> u) {
    if (!noise_.empty()) return noise_;
    // The sensitivity bounds the noise, and where it is small that saves a second probe.
    const bool is_bounded =
        !sensitivity_.empty() && largest_ratio(sensitivity_, sizes_of(u)) < 1e-4 * std::min(goal_, 1e-7);
    return noise_ = is_bounded ? sensitivity_ : probe(u, false);
}

bool Task::is_rounding(std::span<const double> u, const PerQuantity& change, const PerQuantity& scales) {
    const PerQuantity& noise = noise_at(u);
    for (std::size_t i = 0; i < change.size(); ++i) {
        if (change[i] > std::max(1e-3 * goal_ * scales[i], 100 * noise[i])) return false;
    }
    return true;
}

/// A small correction alone proves little where the equations are steep, so from a guess it must also be far
/// smaller than the one before.
bool Task::is_last(std::span<const double> u, std::span<const double> correction) {
    const PerQuantity change = measured(correction);
    const PerQuantity scales = scales_at(u, change);
    const double size = largest_ratio(change, scales);
    const double before = std::exchange(last_change_, size);
    const bool contracts = size <= 0.2 * before || size <= 1e-14;
    const bool stagnates = size > 0.2 * before && (size < 1e-3 || is_linear());
    return (size <= goal_ && (contracts || is_linear() || starts_solved_)) ||
           (stagnates && is_rounding(u, change, scales));
}

bool Task::finish(std::span<double> u, std::span<const double> correction) {
    is_finished_ = trusts_first_step_ || is_last(u, correction);
    if (!is_finished_) return false;
    for (std::size_t i = 0; i < u.size(); ++i) u[i] -= correction[i];
    return true;
}

void Task::report(std::span<const double> u, double change, double damping) {
    ++iterations_;
    ++run_->work.iterations;
    run_->effort += run_->effort_per_residual * static_cast<double>(mesh_.intervals());
    if (!run_->options->observer || !run_->shows_iterates) return;
    const Solution iterate = system_->solution(u);
    run_->options->observer({{}, iterations_, change, damping, &iterate});
}

}  // namespace bvplab

#include "accuracy/estimate.hpp"

#include "accuracy/difference.hpp"
#include "analysis/conditions.hpp"
#include "analysis/scales.hpp"

namespace bvplab {
namespace {

/// Above this, a fixed mesh is compared with a coarser one, which takes less memory than a finer one.
constexpr std::size_t large_mesh = 50000;
/// A fixed mesh has no tolerance, so its second solve iterates to near rounding.
constexpr double fixed_mesh_goal = 1e-10;
/// At a jump that the solution places, a small correction says little of the next. One below this does.
constexpr double goal_at_switches = 1e-5;
/// A method's own local errors are high by at most this factor. Beyond it they show what both solves have missed.
constexpr double local_overestimate = 3;

Accuracy accuracy_from(const Difference& apart, double factor, Rounding rounding) {
    Accuracy accuracy{0, std::move(rounding)};
    for (std::size_t i = 0; i < apart.largest.size(); ++i) {
        const double error = factor * apart.largest[i] / accuracy.rounding.scales[i];
        if (error <= accuracy.error) continue;
        accuracy.error = std::isnan(error) ? infinity : error;
        accuracy.worst_quantity = i;
        accuracy.worst_place = apart.where[i];
    }
    return accuracy;
}

/// The companion's first correction is the difference sought, and need not be followed by a second.
Estimate by_companion(Run& run, const Problem& problem, const Solution& solution, const PerQuantity& sizes,
                      double tolerance) {
    run.note([] { return "estimating the error with a method of another order"; });
    Task task(run, run.methods.companion(), problem, solution.mesh(), sizes, tolerance);
    Outcome outcome = task.run(solution, {.tolerance = tolerance, .starts_solved = true});
    if (!outcome.solved()) return {std::move(outcome)};
    return {std::move(outcome), accuracy_from(difference(problem, solution, task.solution()), 1,
                                              measure_rounding(task, solution, sizes, tolerance))};
}

Estimate by_halving(Run& run, const Problem& problem, const Solution& solution, const PerQuantity& sizes,
                    double tolerance) {
    run.note([] { return "estimating the error with the halved mesh"; });
    Task task(run, run.methods.discretization(), problem, solution.mesh().halved(), sizes, tolerance);
    const double goal = std::min(iteration_share * tolerance, problem.shape().switches ? goal_at_switches : 1);
    Outcome outcome = task.run(solution, {.tolerance = goal, .starts_solved = true});
    if (!outcome.solved()) return {std::move(outcome)};
    Solution finer = task.solution();
    Accuracy accuracy =
        accuracy_from(difference(problem, finer, solution), cautious_error_factor(run.traits().order.between_nodes),
                      measure_rounding(task, finer, run.sizes_of(problem, finer), tolerance));
    // A method may meet a condition only to its order, and on both meshes alike.
    accuracy.error = std::max(accuracy.error, condition_misfit(problem, finer, accuracy.rounding.scales));
    return {std::move(outcome), std::move(accuracy), std::move(finer)};
}

}  // namespace

Estimate estimate_error(Run& run, const Problem& problem, const Solution& solution, const PerQuantity& sizes,
                        const LocalErrors& errors, double tolerance) {
    const bool has_companion = run.traits().estimates_own_error;
    Estimate estimate = (has_companion ? by_companion : by_halving)(run, problem, solution, sizes, tolerance);
    // Two solutions on one mesh may share a bias in the place of a jump.
    if (has_companion && problem.shape().switches && estimate.accuracy.error <= tolerance)
        estimate = by_halving(run, problem, solution, sizes, tolerance);
    double& error = estimate.accuracy.error;
    error += errors.unseen * tolerance;
    if (errors.is_own && errors.worst() > local_overestimate)
        error = std::max(error, errors.worst() * tolerance / local_overestimate);
    return estimate;
}

double estimate_on_fixed_mesh(Run& run, const Problem& problem, const Solution& solution, const PerQuantity& scales) {
    run.note([] { return "estimating the error"; });
    const Mesh& mesh = solution.mesh();
    const bool is_large = mesh.intervals() > large_mesh;
    const bool keeps_mesh = !is_large && run.traits().estimates_own_error;
    Task task(run, keeps_mesh ? run.methods.companion() : run.methods.discretization(), problem,
              keeps_mesh ? mesh
              : is_large ? coarsened(mesh)
                         : mesh.halved(),
              magnitudes(problem, solution), 0);
    if (!task.run(solution, {.tolerance = fixed_mesh_goal, .starts_solved = true}).solved()) return not_a_number;
    const int order = run.traits().order.between_nodes;
    const Solution other = task.solution();
    if (keeps_mesh || is_large) {
        return (is_large ? finer_error_factor(order) : 1) *
               largest_ratio(difference(problem, solution, other).largest, scales);
    }
    return coarser_error_factor(order) * largest_ratio(difference(problem, other, solution).largest, scales);
}

}  // namespace bvplab

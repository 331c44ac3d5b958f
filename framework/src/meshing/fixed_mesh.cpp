#include "core/solution_algebra.hpp"
#include "meshing/attempt.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// The answer is the discrete solution itself, so the iteration goes on to near rounding.
constexpr double iteration_goal = 1e-11;
constexpr double goal_on_the_way = 1e-4;
/// Stands in for the tolerance where it is asked which quantities are lost in rounding.
constexpr double nominal_tolerance = 1e-6;
/// Discrete equations whose solution rounding changes by this much count as singular.
constexpr double singular_rounding = 1e-3;
/// An interval steps over a narrow term if it is this many times as wide, and over a jump this far from its nodes.
constexpr double widths_stepped_over = 8;
constexpr double beside_a_node = 1e-9;

/// A feature that the mesh steps over could hide from the second solve as well.
const Feature* unresolved_feature(std::span<const Feature> features, const Mesh& mesh) {
    const auto found = std::ranges::find_if(features, [&](const Feature& feature) {
        const std::size_t i = mesh.interval_at(feature.x);
        const bool is_at_end = feature.x <= mesh[0] || feature.x >= mesh.nodes().back();
        const double gap = std::min(feature.x - mesh[i], mesh[i + 1] - feature.x);
        return !is_at_end && (feature.width > 0 ? mesh.width(i) > widths_stepped_over * feature.width
                                                : gap > beside_a_node * mesh.width(i));
    });
    return found == features.end() ? nullptr : &*found;
}

Attempt solve_once(Run& run, const Problem& problem, const Mesh& mesh, const Solution& start, const Goal& goal) {
    Task task(run, run.methods.discretization(), problem, mesh, magnitudes(problem, start), 0);
    Attempt result;
    IterationGoal wanted = goal.is_on_the_way ? IterationGoal{goal_on_the_way, goal.footing, Trust::jacobian}
                                              : IterationGoal{iteration_goal, goal.footing};
    if (run.options->record_residuals && !goal.is_on_the_way) wanted.residuals = &result.residuals;
    result.end_with(task.run(start, wanted), false);
    result.first_iterations = task.iterations();
    result.is_final = result.status == Status::not_applicable || (!result.solved() && task.is_beyond_help());
    if (result.status == Status::not_applicable) return result;
    result.solution = task.solution();
    result.mesh = mesh;
    if (!result.solved() || goal.is_on_the_way) return result;
    const CheckingScope checking(run.meter.ledger());
    result.accuracy.rounding =
        measure_rounding(task, result.solution, magnitudes(problem, result.solution), nominal_tolerance);
    return result;
}

}  // namespace

Attempt solve_on_fixed_mesh(Run& run, const Problem& problem, const Attempt& start, const Goal& goal) {
    // In a continuation the interval may move with the parameter.
    GivenMesh given = break_points(run.mesh) == problem.shape().interval
                          ? GivenMesh{Outcome::success(), run.mesh}
                          : fixed_mesh(run.methods, problem, *run.options);
    if (!given.solved()) return {std::move(given), {}, {}, true};
    const Mesh& mesh = given.mesh;
    run.note([&] { return fmt::format("mesh of {} intervals", mesh.intervals()); });
    Attempt result = solve_once(run, problem, mesh, start.solution, goal);
    if (!result.solved() || goal.is_on_the_way) return result;
    const Rounding& rounding = result.accuracy.rounding;
    if (rounding.floor > singular_rounding) {
        result.end_with(
            {Status::singular, fmt::format("rounding alone changes the solution by a relative {:.0e}", rounding.floor)},
            false);
    } else if (!run.options->estimate_error) {
        return result;
    } else if (const Feature* feature = unresolved_feature(run.analysis.features, mesh)) {
        result.message =
            fmt::format("there is no error estimate, since this mesh steps over a jump or a narrow term at {}",
                        problem.place_name(feature->x, 6));
    } else {
        result.accuracy.error = estimate_on_fixed_mesh(run, problem, result.solution, rounding.scales);
    }
    return result;
}

}  // namespace bvplab

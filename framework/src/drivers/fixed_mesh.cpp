#include "drivers/attempt.hpp"
#include "drivers/verification.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// A feature that the mesh steps over could hide from the second solve as well.
const Feature* unresolved_feature(const Run& run, const Mesh& mesh) {
    const auto found = std::ranges::find_if(run.features, [&](const Feature& feature) {
        const std::size_t i = mesh.interval_at(feature.x);
        const bool is_at_end = feature.x <= mesh[0] || feature.x >= mesh.nodes().back();
        const double gap = std::min(feature.x - mesh[i], mesh[i + 1] - feature.x);
        return !is_at_end && (feature.width > 0 ? mesh.width(i) > 8 * feature.width : gap > 1e-9 * mesh.width(i));
    });
    return found == run.features.end() ? nullptr : &*found;
}

}  // namespace

Attempt solve_on_fixed_mesh(Run& run, const Problem& problem, const Attempt& start, const Goal& goal) {
    constexpr double iteration_goal = 1e-11;
    const Mesh mesh = Mesh::uniform(problem, run.options->intervals);
    run.note([&] { return fmt::format("mesh of {} intervals", mesh.intervals()); });
    Attempt result;
    PerQuantity noise;
    {
        Task task(run, run.methods.discretization(), problem, mesh, magnitudes(problem, start.solution), 0);
        result = {task.run(start.solution, goal.is_verified ? iteration_goal : 1e-4, goal.footing)};
        result.first_iterations = task.iterations();
        result.is_final = result.status == Status::not_applicable || (!result.solved() && task.is_beyond_help());
        if (result.status == Status::not_applicable) return result;
        result.solution = task.solution();
        if (result.solved()) static_cast<Outcome&>(result) = check_for_poles(run, result.solution);
        if (!result.solved() || !goal.is_verified) return result;
        noise = task.noise();
    }
    const PerQuantity sizes = magnitudes(problem, result.solution);
    const PerQuantity scales = error_scales(problem, sizes, noise, 1e-6);
    const double rounding = largest_ratio(noise, scales);
    result.conditioning = rounding > 0 ? rounding / epsilon : not_a_number;
    if (rounding > singular_noise) {
        static_cast<Outcome&>(result) =
            not_unique(fmt::format("on this mesh rounding alone changes the solution by a relative {:.0e}", rounding));
        return result;
    }
    if (!run.options->estimate_error) return result;
    if (const Feature* feature = unresolved_feature(run, mesh)) {
        result.message =
            fmt::format("there is no error estimate, since this mesh steps over a jump or a narrow term at {} = {:.6g}",
                        problem.shape().variable, feature->x);
        return result;
    }
    const Verification check = verify(run, problem, result.solution, {sizes, noise}, 0);
    if (check.solved()) result.estimate = largest_ratio(check.errors.largest, scales);
    return result;
}

Attempt attempt(Run& run, const Problem& problem, const Attempt& start, const Goal& goal) {
    return run.has_fixed_mesh() ? solve_on_fixed_mesh(run, problem, start, goal)
                                : solve_adaptively(run, problem, start, goal);
}

}  // namespace bvplab

#include "spline/chosen_member.hpp"

#include "accuracy/difference.hpp"
#include "checks/gate.hpp"
#include "checks/isolation.hpp"
#include "core/solution_algebra.hpp"

namespace bvplab {
namespace {

/// The coarsest meshes are tried first, since their own error keeps the Jacobian furthest from singular.
constexpr std::size_t most_intervals_for_member = 256;

/// Each mesh starts from the guess, since from a solution the Jacobian is singular and the iteration would drift.
Attempt from_guess_on(Run& run, const Problem& problem, const Solution& guess, const Mesh& mesh) {
    const double tolerance = run.options->tolerance;
    Task task(run, run.methods.discretization(), problem, mesh, magnitudes(problem, guess), tolerance);
    Attempt found{task.run(guess, {iteration_share * tolerance, Footing::patient, Trust::jacobian})};
    if (!found.solved()) return found;
    found.solution = task.solution();
    found.accuracy.rounding.scales = found.accuracy.rounding.scales_of_the_whole = magnitudes(problem, found.solution);
    return found;
}

}  // namespace

std::optional<Attempt> member_chosen_by(Run& run, const Problem& problem, const Solution& guess) {
    if (!run.analysis.features.empty()) return std::nullopt;
    Attempt coarser{{Status::not_converged}};
    for (Mesh mesh = Mesh(problem.shape().interval).halved();
         mesh.intervals() <= std::min(run.max_intervals, most_intervals_for_member); mesh = mesh.halved()) {
        Attempt found = from_guess_on(run, problem, guess, mesh);
        const PerQuantity& scales = found.accuracy.rounding.scales;
        if (found.solved() && coarser.solved() && std::ranges::min(scales) > 0)
            found.accuracy.error = largest_ratio(difference(problem, found.solution, coarser.solution).largest, scales);
        if (!(found.accuracy.error <= run.options->tolerance)) {
            if (!found.solved() && !coarser.solved() && mesh.intervals() > 2) break;
            coarser = std::move(found);
            continue;
        }
        if (!is_regular_at(run, problem, guess, mesh, scales)) break;
        Attempt looked_at = found;
        look_closer(run, problem, looked_at);
        found.is_chosen_by_guess = true;
        pass_gate(run, problem, found, {});
        return looked_at.blames_problem && found.solved() ? std::optional(std::move(found)) : std::nullopt;
    }
    return std::nullopt;
}

}  // namespace bvplab

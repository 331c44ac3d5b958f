#include "drivers/path.hpp"

#include "drivers/starts.hpp"

namespace bvplab {
namespace {

bool has_leapt(const Problem& problem, const Solution& from, const Solution& to) {
    const PerQuantity before = magnitudes(problem, from);
    const PerQuantity after = magnitudes(problem, to);
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        const std::size_t state = problem.first_state(function);
        if (std::abs(after[state] - before[state]) > 0.4 * std::max(after[state], before[state])) return true;
    }
    return false;
}

}  // namespace

PathEnd follow_path(Run& run, const std::function<const Problem&(double)>& problem_at, Attempt start, double from,
                    double to, double first_step, bool keeps_to_branch) {
    PathEnd end{std::move(start), from, false};
    double step = first_step;
    for (int steps = 0; end.reached != to && steps < 2000 && !run.is_exhausted(); ++steps) {
        const double remaining = std::abs(to - end.reached);
        step = remaining < 1.3 * step ? remaining : step;
        const double place = step == remaining ? to : end.reached + std::copysign(step, to - from);
        const Problem& problem = problem_at(place);
        const Mesh& mesh = end.last.solution.mesh();
        if (mesh[0] != problem.left() || mesh.nodes().back() != problem.right())
            end.last.solution = stretched(problem, end.last.solution);

        Attempt next = attempt(run, problem, end.last,
                               {std::max(path_tolerance, run.options->tolerance), Footing::tentative, false});
        if (next.solved() &&
            !(keeps_to_branch && step > 0.02 * first_step && has_leapt(problem, end.last.solution, next.solution))) {
            step *= next.first_iterations <= 3 ? 2 : next.first_iterations <= 6 ? 1.3 : 0.9;
            end.last = std::move(next);
            end.reached = place;
            continue;
        }
        step *= 0.35;
        end.is_fold = step < 2e-4 * first_step;
        if (end.is_fold || next.is_final) break;
    }
    return end;
}

}  // namespace bvplab

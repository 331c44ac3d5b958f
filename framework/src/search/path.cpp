#include "search/path.hpp"

#include "core/solution_algebra.hpp"
#include "search/starts.hpp"

namespace bvplab {
namespace {

constexpr int most_steps = 2000;
/// A step is stretched by up to this factor rather than leave a sliver to the end.
constexpr double last_step_stretch = 1.3;
constexpr double shrinking = 0.35;
/// Of the first step. A fold is then known to about four digits.
constexpr double shortest_step = 2e-4;
/// A relative change of size that counts as a leap, unless the step is below the given share of the first.
constexpr double leap = 0.4;
constexpr double shortest_leap = 0.02;

bool has_leapt(const Problem& problem, const Solution& from, const Solution& to) {
    const PerQuantity before = magnitudes(problem, from);
    const PerQuantity after = magnitudes(problem, to);
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        const std::size_t state = problem.first_state(function);
        if (std::abs(after[state] - before[state]) > leap * std::max(after[state], before[state])) return true;
    }
    return false;
}

}  // namespace

double step_growth(std::size_t iterations) {
    constexpr std::size_t quadratic_from_the_start = 3;
    constexpr std::size_t without_damping = 6;
    return iterations <= quadratic_from_the_start ? 2 : iterations <= without_damping ? 1.3 : 0.9;
}

PathEnd follow_path(Run& run, const std::function<const Problem&(double)>& problem_at, Attempt start,
                    const Path& path) {
    PathEnd end{std::move(start), path.from, false};
    double step = path.first_step;
    for (int steps = 0; end.reached != path.to && steps < most_steps && !run.meter.is_exhausted(); ++steps) {
        const double remaining = std::abs(path.to - end.reached);
        step = remaining < last_step_stretch * step ? remaining : step;
        const double place = step == remaining ? path.to : end.reached + std::copysign(step, path.to - path.from);
        const Problem& problem = problem_at(place);
        const Mesh& mesh = end.last.solution.mesh();
        if (mesh[0] != problem.left() || mesh.nodes().back() != problem.right())
            end.last.solution = stretched(problem, end.last.solution);

        Attempt next = step_on_the_way(run, problem, end.last, path.tolerance);
        const bool may_leap = path.keeps_to_branch && step > shortest_leap * path.first_step;
        if (next.solved() && !(may_leap && has_leapt(problem, end.last.solution, next.solution))) {
            step *= step_growth(next.first_iterations);
            end.last = std::move(next);
            end.reached = place;
            continue;
        }
        step *= shrinking;
        end.is_fold = step < shortest_step * path.first_step;
        if (next.is_final) end.obstacle = std::move(next.message);
        if (end.is_fold || next.is_final) break;
    }
    return end;
}

}  // namespace bvplab

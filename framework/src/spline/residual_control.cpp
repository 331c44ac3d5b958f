#include "spline/residual_control.hpp"

#include "accuracy/residuals.hpp"
#include "core/solution_algebra.hpp"
#include "search/candidates.hpp"

namespace bvplab {
namespace {

/// Of the tolerance times the length, though never near the spacing of the numbers: a width that cannot matter.
constexpr double negligible_width = 1e-3;
constexpr double least_width = 1e3 * epsilon;
/// An interval is cut into more parts while there is room, so that a few rounds close in on a jump.
constexpr std::size_t most_parts = 8;
/// If splitting spreads the residual, it comes from the solution's error, which f magnifies. So that is tightened.
constexpr double tightening = 0.01;
constexpr double tightest = 1e-11;
constexpr int most_residual_rounds = 40;

}  // namespace

std::vector<std::size_t> intervals_above_residual(const Run& run, const Problem& problem, const Solution& solution,
                                                  std::span<const double> rms) {
    const Mesh& mesh = solution.mesh();
    std::vector<std::size_t> above;
    for (std::size_t i = 0; i < rms.size(); ++i) {
        const double narrow =
            std::max(negligible_width * run.options->tolerance * length_of(problem), least_width * std::abs(mesh[i]));
        if (!(rms[i] <= run.residual_tolerance) && (mesh.width(i) > narrow || std::isinf(rms[i]))) above.push_back(i);
    }
    if (above.empty()) return above;
    for (const std::size_t i : unbounded_intervals(run, problem, solution)) std::erase(above, i);
    return above;
}

Attempt refine_for_residual(Run& run, const Problem& problem, Attempt found) {
    Goal goal{run.options->tolerance};
    std::size_t above_before = 0;
    for (int round = 0; round < most_residual_rounds && found.solved(); ++round) {
        const Mesh& mesh = found.solution.mesh();
        const std::vector<std::size_t> above =
            intervals_above_residual(run, problem, found.solution, relative_residuals(problem, found.solution).rms);
        if (above.empty() || mesh.intervals() + above.size() > run.max_intervals) break;
        const std::size_t parts = std::clamp<std::size_t>(mesh.intervals() / above.size(), 2, most_parts);
        const bool has_room = mesh.intervals() + parts * above.size() <= run.max_intervals;
        std::vector<double> nodes(mesh.nodes().begin(), mesh.nodes().end());
        for (const std::size_t i : above) {
            const std::size_t count = has_room ? parts : 2;
            for (std::size_t part = 1; part < count; ++part)
                nodes.push_back(mesh.point(i, static_cast<double>(part) / static_cast<double>(count)));
        }
        std::ranges::sort(nodes);
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
        if (round > 0 && 2 * above.size() > 3 * above_before && goal.tolerance > tightest) goal.tolerance *= tightening;
        above_before = above.size();
        goal.first_mesh = Mesh(std::move(nodes), break_points(mesh));
        // The loop is not to move these nodes for the residual's sake.
        const double tolerance = std::exchange(run.residual_tolerance, 0);
        Attempt finer = checked_attempt(run, problem, found, goal);
        run.residual_tolerance = tolerance;
        if (!finer.solved()) break;
        finer.message = std::move(found.message);
        found = std::move(finer);
    }
    return found;
}

}  // namespace bvplab

#include "posed/stage.hpp"

#include "core/solution_algebra.hpp"
#include "search/recovery.hpp"
#include "transforms/counted.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// A solution that others are compared with must not show its iteration's error, down to where rounding would.
constexpr double share_for_comparing = 1e-3;
constexpr double tightest_goal = 1e-13;

std::vector<std::unique_ptr<Problem>> layers_for(const Posing& posing, Ends ends, bool counts) {
    std::vector<std::unique_ptr<Problem>> layers;
    layers.push_back(std::make_unique<CutProblem>(posing.standard(), ends));
    if (posing.keeps_order) layers.push_back(with_points_kept_in_order(*layers.back(), *posing.posed()));
    if (counts) layers.push_back(std::make_unique<CountedProblem>(*layers.back(), posing.ledger->work));
    return layers;
}

}  // namespace

double Posing::length() const {
    const auto [first, last] = finite_part(problem->shape().interval);
    double size = std::max(std::abs(first), std::abs(last));
    if (size > 0) return size;
    const double origin = finite_part(standard().shape().interval)[1];
    for (const Feature& feature : standard().features()) {
        if (feature.width == 0) size = std::max({size, -feature.x, feature.x - origin});
    }
    return size > 0 ? size : 1;
}

PosedAnswer Posing::map_back(const Solution& solution) const {
    // It keeps the nodes, which are those that errors are measured at.
    constexpr double for_fixed_mesh = 1;
    return posed() != nullptr ? posed()->map_back(solution, has_fixed_mesh() ? for_fixed_mesh : options->tolerance)
                              : PosedAnswer{solution};
}

SolveOptions Posing::options_at(double tolerance) const {
    SolveOptions own = *options;
    own.tolerance = tolerance;
    own.start = nullptr;
    if (!options->observer) return own;
    own.observer = [observer = options->observer](const Progress& progress) {
        observer(progress.iterate == nullptr
                     ? progress
                     : Progress{fmt::format("  iteration {}: change {:.1e}", progress.iteration, progress.change)});
    };
    return own;
}

SolveOptions Posing::default_options() const {
    return {.tolerance = options->tolerance,
            .registry = options->registry,
            .observer = options_at(options->tolerance).observer};
}

void Posing::note(const std::string& text) const {
    if (options->observer) options->observer({text});
}

Stage::Stage(const Posing& posing, Ends ends, SolveOptions options, const Solution& start)
    : layers_(layers_for(posing, ends, options.count_evaluations)),
      options_(std::move(options)),
      run_(problem(), options_, *posing.ledger) {
    found = {run_.choose_method(problem())};
    if (!found.solved()) return;
    run_.look_at(problem());
    options_.start = start.empty() ? nullptr : &start;
    found = find_solution(run_, problem());
    options_.start = nullptr;
}

Solution Stage::on_halved_mesh() {
    const CheckingScope checking(run_.meter.ledger());
    const Mesh mesh =
        finer_mesh(run_.methods, problem(),
                   found.mesh.intervals() > 0 && run_.traits().has_own_nodes ? found.mesh : found.solution.mesh());
    Task task(run_, run_.methods.discretization(), problem(), mesh, magnitudes(problem(), found.solution), tolerance());
    const IterationGoal goal{.tolerance = std::max(share_for_comparing * tolerance(), tightest_goal),
                             .trust = Trust::jacobian,
                             .starts_solved = true};
    return task.run(found.solution, goal).solved() ? task.solution() : Solution();
}

Solution Stage::response_to(const std::vector<double>& shifts) {
    const CheckingScope checking(run_.meter.ledger());
    const Mesh& mesh = found.solution.mesh();
    const PerQuantity sizes = magnitudes(problem(), found.solution);
    const auto shifted = with_shifted_conditions(problem(), shifts);
    Equations equations(run_, run_.methods.discretization(), problem(), mesh, sizes, 0);
    std::vector<double> u(equations.size());
    std::vector<double> r(u.size());
    std::vector<double> source(u.size());
    equations.system().start(found.solution, u);
    if (!Equations(run_, run_.methods.discretization(), *shifted, mesh, sizes, 0).residual(u, source) ||
        !equations.linearize(u, r).solved())
        return {};
    for (std::size_t i = 0; i < u.size(); ++i) source[i] -= r[i];
    return equations.solve(source, r).solved() ? equations.change_of_solution(u, r) : Solution();
}

}  // namespace bvplab

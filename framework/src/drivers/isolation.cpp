#include "drivers/isolation.hpp"

#include "drivers/mesh_design.hpp"
#include "drivers/relatives.hpp"
#include "drivers/singular_points.hpp"
#include "drivers/verification.hpp"

#include <fmt/format.h>

#include <array>

namespace bvplab {
namespace {

/// Symmetry or a zero source can make two solves agree on one of infinitely many solutions.
void try_a_source(Run& run, const Problem& problem, Attempt& found) {
    run.note([] { return "checking that the solution is isolated"; });
    run.subject = nullptr;
    run.shows_iterates = false;
    const Mesh& mesh = found.solution.mesh();
    const Mesh start_mesh =
        problem.shape().linear || run.methods.companion() == nullptr ? Mesh::uniform(problem, 16) : mesh;
    const Solution zero(problem, start_mesh, std::vector<double>(start_mesh.intervals() * problem.state_count()),
                        std::vector<double>(problem.unknown_count()));
    const Attempt forced =
        attempt(run, *forced_linearization(problem, found.solution), Attempt::from(zero), {0.02, Footing::patient});
    if (forced.status != Status::singular && forced.status != Status::tolerance_not_met) return;
    static_cast<Outcome&>(found) = not_unique(
        "a solution was found, but its response to a small source grows without bound as the mesh is refined");
}

/// On few intervals, which keep the proportions of its mesh.
Solution thinned(const Problem& problem, const Solution& solution, std::size_t intervals) {
    constexpr std::array fractions{0.02, 0.25, 0.5, 0.75, 0.98};
    Mesh mesh = solution.mesh();
    while (mesh.intervals() > intervals + 2 * mesh.breaks().size()) mesh = coarsened(mesh);
    const std::size_t states = problem.state_count();
    std::vector<double> values(mesh.intervals() * fractions.size() * states);
    for (std::size_t i = 0; i < mesh.intervals() * fractions.size(); ++i) {
        const double x = mesh.point(i / fractions.size(), fractions.at(i % fractions.size()));
        solution.states({&x, 1}, {&values[i * states], states});
    }
    return Solution::from_samples(problem, mesh, fractions, values, solution.unknowns());
}

/// The error of a method of low order can hide that a problem is all but singular. Returns whether the default
/// method settles the matter, one way or the other.
bool ask_the_default_method(const Run& run, const Problem& problem, Attempt& found) {
    if (run.options->discretization.empty() || run.methods.companion() != nullptr) return false;
    const SolveOptions options{.tolerance = 1e-4,
                               .max_intervals = std::min<std::size_t>(500, run.max_intervals),
                               .registry = run.options->registry};
    Run other(problem, options);
    if (!other.begin(problem).solved() || other.methods.companion() == nullptr) return false;
    const std::string name = other.methods.names().discretization;
    run.note([&] { return "checking the solution with " + name; });
    other.allows_poles = true;
    const auto solve_from = [&](Solution start) {
        return attempt(other, problem, Attempt::from(std::move(start)), {options.tolerance, Footing::patient});
    };
    const bool needs_start = !problem.shape().linear;
    Attempt second = solve_from(needs_start ? thinned(problem, found.solution, 24) : Solution());
    if (needs_start && second.status == Status::not_converged)
        second = solve_from(thinned(problem, found.solution, 200));
    if (needs_start && second.status == Status::not_converged && !problem.shape().switches) {
        static_cast<Outcome&>(found) = {Status::not_converged,
                                        fmt::format("started from the solution found, {} does not converge, so it may "
                                                    "be a solution on this mesh only. Try the default method",
                                                    name)};
        return true;
    }
    if (second.status == Status::singular && (second.is_final || second.conditioning > 0)) {
        static_cast<Outcome&>(found) = {second.status, second.message};
        return true;
    }
    if (second.solution.empty() || !(second.estimate < 0.01)) return false;
    const double apart = largest_ratio(difference(problem, second.solution, found.solution).largest,
                                       scales_of_the_whole(problem, magnitudes(problem, second.solution)));
    if (apart < 10 * std::max(run.options->tolerance, 0.01)) return second.solved() && !second.may_be_singular;
    static_cast<Outcome&>(found) = {
        Status::not_converged,
        fmt::format(
            "its solution is a relative {:.1e} from that of {}, so the problem is too sensitive for this method", apart,
            name)};
    return true;
}

}  // namespace

void confirm_isolation(Run& run, const Problem& problem, Attempt& found) {
    if (found.solved() && !problem.shape().linear) {
        if (Outcome inner = check_inner_singular_points(run, problem, found.solution); !inner.solved())
            static_cast<Outcome&>(found) = std::move(inner);
    }
    if (found.solved() && found.may_be_singular && !ask_the_default_method(run, problem, found))
        try_a_source(run, problem, found);
}

}  // namespace bvplab

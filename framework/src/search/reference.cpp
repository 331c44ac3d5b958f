#include "search/reference.hpp"

#include "analysis/scales.hpp"
#include "search/candidates.hpp"
#include "search/recovery.hpp"

namespace bvplab {
namespace {

/// The opinion's error is then too small to change a verdict. It needs no more digits than rounding leaves, and never
/// fewer than it takes to tell a singular problem.
constexpr double tolerance_share = 0.1;
constexpr double tightest = 1e-12;
constexpr double loosest = 1e-4;
/// For correcting the estimate on a fixed mesh.
constexpr double tolerance_for_estimate = 1e-7;
/// A method of high order starts on few intervals, which keep the proportions of the other's mesh, and then on more.
constexpr std::array<std::size_t, 2> starting_intervals{24, 200};

Solution thinned(const Problem& problem, const Solution& solution, std::size_t intervals) {
    Mesh mesh = solution.mesh();
    while (mesh.intervals() > intervals + 2 * mesh.breaks().size()) mesh = coarsened(mesh);
    return resampled(problem, solution, mesh);
}

}  // namespace

std::optional<SolveOptions> reference_options(const Run& run, const Problem& problem) {
    const double wanted = !run.has_fixed_mesh()         ? tolerance_share * run.options->tolerance
                          : run.options->estimate_error ? tolerance_for_estimate
                                                        : loosest;
    SolveOptions options{.tolerance = std::clamp(wanted, tightest, loosest), .registry = &run.methods.bundled()};
    options.threads = run.options->threads;
    options.discretization = run.methods.reference_for(problem, options.tolerance);
    return options.discretization.empty() ? std::nullopt : std::optional(std::move(options));
}

// NOLINTNEXTLINE(misc-no-recursion): a run that is consulted consults no other
Attempt consult_reference(Run& run, const Problem& problem, const Solution& nearby) {
    const CheckingScope checking(run.meter.ledger());
    const std::optional<SolveOptions> options = reference_options(run, problem);
    if (!options) return {{Status::not_applicable}};
    run.note([&] { return "checking with " + options->discretization; });
    Run other(problem, *options, run.meter.ledger());
    if (Outcome outcome = other.choose_method(problem); !outcome.solved()) return {std::move(outcome)};
    other.analysis = run.analysis;
    other.is_consulted = true;
    if (nearby.empty() || problem.shape().linear) return find_solution(other, problem);
    other.allows_poles = true;  // The run that asks has judged them
    Attempt opinion;
    for (const std::size_t intervals : starting_intervals) {
        opinion = checked_attempt(other, problem, Attempt::from(thinned(problem, nearby, intervals)), Footing::patient);
        if (opinion.is_final || nearby.mesh().intervals() <= intervals) break;
    }
    return opinion;
}

bool find_zeros(Run& run, const Problem& problem, const Solution& solution, std::size_t suspect) {
    if (!run.scales_of_zeros.empty()) return false;
    const CheckingScope checking(run.meter.ledger());
    const PerQuantity sizes = magnitudes(problem, solution);
    const PerQuantity inherited = inherited_scales(problem, solution, sizes);
    if (!(sizes[suspect] < small_share * inherited[suspect])) return false;
    run.scales_of_zeros = PerQuantity(problem);
    const Attempt opinion = consult_reference(run, problem, solution);
    if (!opinion.solved()) return false;
    const double tolerance = reference_options(run, problem).value_or(SolveOptions()).tolerance;
    const PerQuantity true_sizes = magnitudes(problem, opinion.solution);
    for (std::size_t i = 0; i < sizes.size(); ++i) {
        if (true_sizes[i] <= tolerance * opinion.accuracy.rounding.scales[i]) run.scales_of_zeros[i] = inherited[i];
    }
    return largest_magnitude(run.scales_of_zeros) > 0;
}

}  // namespace bvplab

#include "discrete/run.hpp"

#include "core/solution_algebra.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

constexpr std::size_t most_intervals = 10'000'000;
constexpr std::size_t most_mesh_entries = 200'000'000;

}  // namespace

std::size_t most_intervals_for(const Problem& problem) {
    return std::min(most_intervals, most_mesh_entries / (problem.quantity_count() * problem.quantity_count()));
}

Run::Run(const Problem& problem, const SolveOptions& solve_options, Ledger& ledger)
    : options(&solve_options), methods(problem, solve_options), meter(ledger, {}) {
    if (!ledger.poll) ledger.poll = options->poll;
    if (!(options->tolerance > 0 && options->tolerance < 1)) {
        throw InputError(
            fmt::format("the tolerance is a relative error, above 0 and below 1; {} is not", options->tolerance));
    }
    if (!options->mesh.empty() && options->intervals == 0)
        throw InputError("a mesh family needs a number of intervals: give --intervals too");
    if (!options->nodes.empty() && options->intervals > 0) throw InputError("give nodes or intervals, not both");
    const std::size_t limit = most_intervals_for(problem);
    if (const std::size_t most = std::max({options->intervals, options->max_intervals, options->nodes.size()});
        most > limit)
        throw InputError(fmt::format("{} intervals are above the limit of {} for a problem of this size", most, limit));
}

Outcome Run::choose_method(const Problem& problem) {
    Outcome outcome = methods.choose_discretization(problem, has_fixed_mesh() ? 0 : options->tolerance);
    if (!outcome.solved()) return outcome;
    const IntervalCost cost = interval_cost(problem, traits());
    meter = Meter(meter.ledger(), cost);
    max_intervals = options->max_intervals > 0 ? options->max_intervals : default_max_intervals(cost, traits());
    if (traits().is_exponential) max_intervals = std::min(max_intervals, highest_adapted_degree(problem));
    if (!has_fixed_mesh()) return outcome;
    GivenMesh given = fixed_mesh(methods, problem, *options);
    mesh = std::move(given.mesh);
    return {given.status, std::move(given.message)};
}

/// On a fixed mesh it is mainly the checks that read the analysis.
void Run::look_at(const Problem& problem) {
    std::optional<CheckingScope> checking;
    if (has_fixed_mesh()) checking.emplace(meter.ledger());
    analysis = analyse(problem);
}

PerQuantity Run::sizes_of(const Problem& problem, const Solution& solution) const {
    return larger_of(magnitudes(problem, solution), scales_of_zeros);
}

bool Run::is_reference() const {
    return is_consulted ||
           (!has_fixed_mesh() && traits().estimates_own_error && methods.is_default(PluginKind::discretization));
}

}  // namespace bvplab

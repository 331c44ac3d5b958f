#include "drivers/run.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bvplab {
namespace {

constexpr std::size_t most_intervals = 10'000'000;
constexpr std::size_t most_mesh_entries = 200'000'000;

}  // namespace

Run::Run(const Problem& problem, const SolveOptions& solve_options) : options(&solve_options), methods(solve_options) {
    if (!(options->tolerance > 0 && options->tolerance < 1)) {
        throw InputError(
            fmt::format("the tolerance is a relative error, above 0 and below 1; {} is not", options->tolerance));
    }
    const std::size_t limit =
        std::min(most_intervals, most_mesh_entries / (problem.quantity_count() * problem.quantity_count()));
    if (std::max(options->intervals, options->max_intervals) > limit) {
        throw InputError(fmt::format("{} intervals are above the limit of {} for a problem of this size",
                                     std::max(options->intervals, options->max_intervals), limit));
    }
}

Outcome Run::begin(const Problem& problem) {
    Outcome outcome = methods.choose_discretization(problem, has_fixed_mesh() ? 0 : options->tolerance);
    if (!outcome.solved()) return outcome;
    order = methods.discretization().order();
    order.between_nodes = std::clamp(order.between_nodes, 1, 24);
    look_at(problem);

    // A method of order p is taken to have about p unknowns per function and interval, to be eliminated densely.
    const auto quantities = static_cast<double>(problem.quantity_count());
    const double inner = static_cast<double>(problem.function_count()) * order.between_nodes;
    effort_per_residual = 30 + 3 * inner * quantities;
    effort_per_factorization =
        2 * effort_per_residual + 0.02 * inner * inner * quantities + 0.2 * quantities * quantities * quantities;
    const double bytes = 300 + 6 * inner * (inner + quantities) + 60 * quantities * quantities;
    const double most = order.between_nodes == 1 ? 2e6 : order.between_nodes == 2 ? 5e5 : 1e5;
    max_intervals = options->max_intervals > 0 ? options->max_intervals
                                               : static_cast<std::size_t>(std::clamp(1.5e9 / bytes, 16.0, most));
    return outcome;
}

void Run::look_at(const Problem& problem) {
    subject = &problem;
    if (!has_fixed_mesh() || options->estimate_error) features = problem.features();
}

}  // namespace bvplab

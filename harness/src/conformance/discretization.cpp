#include "conformance/jacobian.hpp"
#include "conformance/orders.hpp"
#include "measure/truth.hpp"

#include <bvplab/internal/methods.hpp>

#include <fmt/format.h>

namespace harness {
namespace {

using bvplab::Problem;

/// The tolerance asked for is what so many equal intervals reach, so that any order can meet it.
constexpr std::size_t modest_mesh = 64;
constexpr double tightest_tolerance = 1e-6;
constexpr double loosest_tolerance = 0.1;
constexpr std::size_t most_adapted_intervals = 4096;
/// An unsolvable problem drives the mesh to its limit, at which a dense method must still be quick.
constexpr std::size_t most_hopeless_intervals = 128;

std::unique_ptr<bvplab::Discretization> configured(const Candidate& candidate, const Problem& problem) {
    auto discretization = bvplab::create<bvplab::Discretization>(*candidate.registry, candidate.method, &problem);
    discretization->configure(problem, 0);
    return discretization;
}

/// An option that names a parameter suits only the problems that have it.
bool takes(const Candidate& candidate, const Problem& problem) try {
    return !configured(candidate, problem)->why_not(problem);
} catch (const bvplab::InputError&) {
    return false;
}

Fault discretizes_some(const Candidate& candidate) {
    if (std::ranges::any_of(solvable_trials(), [&](const Trial& trial) { return takes(candidate, *trial.problem); }))
        return std::nullopt;
    return "why_not() refuses every trial problem, so nothing can be checked. It should take at least a linear "
           "second-order equation with given end values";
}

Fault jacobian(const Candidate& candidate, const Trial& trial) {
    constexpr std::size_t intervals = 10;
    const Problem& problem = *trial.problem;
    const auto discretization = configured(candidate, problem);
    std::vector<double> nodes = discretization->own_nodes(problem, intervals);
    if (nodes.empty()) {
        const bvplab::Mesh equal = bvplab::Mesh::uniform(problem, intervals);
        nodes.assign(equal.nodes().begin(), equal.nodes().end());
        for (std::size_t i = 0; i < nodes.size() && !discretization->needs_uniform_mesh(); ++i)
            nodes[i] += std::ranges::binary_search(equal.breaks(), i) ? 0 : 0.2 * scatter(i) * equal.width(i);
    }
    const std::vector<double> scales(problem.quantity_count(), 1);
    const bvplab::Mesh mesh(std::move(nodes), problem.shape().interval);
    return jacobian_fault(*discretization->discretize(problem, mesh, {scales}), *candidate.registry);
}

Fault meets_tolerance(const Candidate& candidate, const Trial& trial) {
    bvplab::SolveOptions options{
        .intervals = modest_mesh, .discretization = candidate.method, .registry = candidate.registry};
    const double reached = std::fmax(solve(*trial.problem, options).error_estimate, tightest_tolerance);
    options.tolerance = std::min(std::pow(10, std::ceil(std::log10(reached))), loosest_tolerance);
    options.intervals = 0;
    options.max_intervals = most_adapted_intervals;
    const bvplab::Result result = solve(*trial.problem, options);
    const double error =
        result.solved() ? Truth(*trial.problem, nullptr).error(result.solution).value_or(TrueError()).largest : NAN;
    if (error <= options.tolerance) return std::nullopt;
    const std::string fault =
        result.solved() ? fmt::format("the true error is {:.1e} for a tolerance of {:g}", error, options.tolerance)
                        : result.message;
    return shown_by(fault + ". Check the derivatives that solution() gives, and companion() and local_errors()",
                    "solve", candidate, trial,
                    fmt::format("--discretization {} --tol {:g} --max-intervals {} --trace",
                                shell_word(candidate.method), options.tolerance, options.max_intervals));
}

Fault stays_unsolved(const Candidate& candidate, const Trial& trial) {
    const bvplab::SolveOptions options{.tolerance = 1e-3,
                                       .discretization = candidate.method,
                                       .max_intervals = most_hopeless_intervals,
                                       .registry = candidate.registry};
    if (!solve(*trial.problem, options).solved()) return std::nullopt;
    return "it is called solved. The residual must stand for the equations, and pass on NaN where they cannot be "
           "evaluated";
}

Fault is_repeatable(const Candidate& candidate, const Trial& trial) {
    return repeats(*trial.problem,
                   {.intervals = 12, .discretization = candidate.method, .registry = candidate.registry});
}

Fault converges_on_steep(const Candidate& candidate) {
    const auto trial = steep_trial([&](const Problem& problem) { return takes(candidate, problem); });
    // A high order does not show before such a solution is well resolved.
    return trial ? order_fault(candidate, *trial, {.at_most = 2}) : std::nullopt;
}

/// Only here is the cell Peclet number large, at which many schemes take other formulas.
Fault converges_in_layer(const Candidate& candidate, const Trial& trial) {
    const auto method = configured(candidate, *trial.problem);
    const bool is_promised = method->declared_rates().is_uniform;
    const int order = is_promised ? method->order().between_nodes : std::min(2, method->order().between_nodes);
    Fault fault = order_fault(candidate, trial, {fmt::format("shishkin:sigma={}", std::max(2, order)), 0, order, true});
    if (!fault || is_promised) return fault;
    return fmt::format("{}as it does not declare Rates::is_uniform, this is no fault unless it is meant for layers: {}",
                       remark, *fault);
}

}  // namespace

std::vector<Check> discretization_checks(const Candidate& candidate) {
    std::vector<Check> checks{{"takes some of the trial problems", [=] { return discretizes_some(candidate); }}};
    const auto add = [&](const char* name, const std::vector<Trial>& trials, auto run) {
        add_checks(checks, name, trials, [=](const Trial& trial) {
            return takes(candidate, *trial.problem) ? run(candidate, trial) : std::nullopt;
        });
    };
    const auto order_on = [](const OrderDemand& demand) {
        return [demand](const Candidate& tried, const Trial& trial) { return order_fault(tried, trial, demand); };
    };
    const std::vector<Trial> trials = solvable_trials();
    add("Jacobian against differences", trials, jacobian);
    for (Check& check : checks) check.is_basic = true;
    add("order on equal intervals", trials, order_on({}));
    add("order on graded intervals", trials, order_on({"graded:power=1.5"}));
    add("order where the widths jump", trials, order_on({jumping_mesh(), 1}));
    checks.push_back({"converges to a steep solution", [=] { return converges_on_steep(candidate); }});
    const std::vector<Trial> layers = layer_trials();
    add("order in a thin layer on a Shishkin mesh", {layers[0], layers[1]}, converges_in_layer);
    add("adapts to a tolerance", trials, meets_tolerance);
    add("honest failure on unsolvable problems", unsolvable_trials(), stays_unsolved);
    add("repeatability", trials, is_repeatable);
    return checks;
}

}  // namespace harness

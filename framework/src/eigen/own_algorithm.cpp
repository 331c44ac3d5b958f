#include "eigen/own_algorithm.hpp"

#include "transforms/fixed_eigenvalue.hpp"

#include <bvplab/eigensolver.hpp>

#include <fmt/format.h>

namespace bvplab {
namespace {

/// The spacing takes six eigenvalues, and whether the last one asked for is in a cluster takes one more.
constexpr std::size_t least_own_count = 6;
constexpr int most_requests = 3;
constexpr double further_share = 0.01;
/// Each interval beside a narrow term ends this many times as far from it as it begins.
constexpr double feature_grading = 4;

Outcome check_lists(const LowestEigenvalues& lists, std::size_t count, std::string_view name) {
    for (const std::vector<double>* list : {&lists.values, &lists.rougher}) {
        if (list->size() != count || !all_finite(*list) || !std::ranges::is_sorted(*list))
            return {Status::not_converged, fmt::format("{} did not give {} increasing eigenvalues", name, count)};
    }
    return Outcome::success();
}

std::vector<EigenPair> without_functions(std::span<const double> values) {
    std::vector<EigenPair> pairs(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) pairs[i].mu = values[i];
    return pairs;
}

Eigenpairs ask_until_accurate(Run& run, const SpectrumMeasure& measure, Eigensolver& method, std::string_view name) {
    const Problem& problem = *measure.problem;
    const auto is_inside = [&](const SingularSide& side) {
        return side.x > problem.left() && side.x < problem.right();
    };
    if (std::ranges::any_of(run.analysis.singular_sides, is_inside))
        return {refusal(name, "the equations are singular inside the interval")};
    const std::vector<double> nodes = nodes_around_features(run.analysis);
    const double tolerance = run.options->tolerance;
    EigenvalueRequest request{
        std::max(measure.count + 1, least_own_count),
        tolerance,
        nodes,
        {run.analysis.is_singular_at(problem.left()), run.analysis.is_singular_at(problem.right())}};
    Eigenpairs found;
    for (int round = 0; round < most_requests; ++round, request.tolerance *= further_share) {
        const LowestEigenvalues lists = method.lowest(problem, request);
        Outcome outcome = lists.solved() ? check_lists(lists, request.count, name) : Outcome(lists);
        if (outcome.status == Status::not_applicable) outcome = refusal(name, outcome.message);
        if (!outcome.solved()) return round == 0 ? Eigenpairs{std::move(outcome)} : found;
        run.meter.count_mesh(lists.intervals);
        found = {Outcome::success(), without_functions(lists.values), {}, lists.intervals};
        found.estimates = measure.differences(found.pairs, without_functions(lists.rougher));
        for (double& estimate : found.estimates) estimate = std::max(estimate, eigenvalue_floor(found.pairs[0]));
        const double error = std::ranges::max(found.estimates);
        run.note(
            [&] { return fmt::format("{} on {} intervals: the error is about {:.1e}", name, lists.intervals, error); });
        if (error > tolerance) static_cast<Outcome&>(found) = eigenvalue_shortfall(found, tolerance);
        if (error <= eigenvalue_aim * tolerance) break;
    }
    if (found.solved() && run.options->max_intervals > 0 && found.intervals > run.options->max_intervals)
        return {refusal(name, fmt::format("it needs {} intervals, which is above the limit", found.intervals))};
    return found;
}

}  // namespace

std::vector<double> nodes_around_features(const Analysis& analysis) {
    std::vector<double> nodes = analysis.breaks;
    const double left = nodes.front();
    const double right = nodes.back();
    for (const Feature& feature : analysis.features) {
        for (double offset = feature.width; offset > 0 && feature_grading * offset < right - left;
             offset *= feature_grading) {
            for (const double x : {feature.x - offset, feature.x + offset}) {
                const auto next = std::ranges::lower_bound(nodes, x);
                if (x > left && x < right && std::min(*next - x, x - *(next - 1)) > offset / feature_grading)
                    nodes.insert(next, x);
            }
        }
    }
    return nodes;
}

std::optional<OwnEigenvalues> find_by_own_algorithm(Run& run, const SpectrumMeasure& measure) {
    const SolveOptions& options = *run.options;
    const bool is_named = !options.discretization.empty();
    const bool is_left_open = !is_named && !run.has_fixed_mesh() && options.linear.empty() &&
                              run.methods.is_default(PluginKind::discretization);
    for (const Plugin& plugin : run.methods.registry().plugins()) {
        const bool is_chosen =
            is_named ? options.discretization.substr(0, options.discretization.find(':')) == plugin.info.name
                     : is_left_open && plugin.info.priority > 0;
        if (!plugin.is_eigensolver || !is_chosen) continue;
        const std::string& name = is_named ? options.discretization : plugin.info.name;
        const auto method = create<Discretization>(run.methods.registry(), name, measure.problem);
        OwnEigenvalues found{{refusal(name, "it chooses its own mesh")}, {name, "", ""}, plugin.is_bundled};
        if (run.has_fixed_mesh()) return found;
        if (!options.linear.empty()) return OwnEigenvalues{{refusal(name, "it uses no linear solver")}, found.method};
        run.look_at(*with_fixed_eigenvalue(*measure.problem, measure.unit));
        method->configure(*measure.problem, options.tolerance);
        static_cast<Eigenpairs&>(found) = ask_until_accurate(run, measure, dynamic_cast<Eigensolver&>(*method), name);
        found.method.description = method->description();
        found.method.order = method->order();
        if (found.solved() || is_named) return found;
        run.note([&] { return found.message; });
    }
    return std::nullopt;
}

}  // namespace bvplab

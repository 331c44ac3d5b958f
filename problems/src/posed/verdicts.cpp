#include "posed/verdicts.hpp"

#include "graph/root_finding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace bvplab {
namespace {

constexpr std::array dense_fractions{0.0, 0.06, 0.14, 0.23, 0.32, 0.41, 0.5, 0.59, 0.68, 0.77, 0.86, 0.94, 1.0};
/// Other roots are searched for at so many places.
constexpr std::size_t searched_places = 7;

std::vector<NodeId> arguments_in(const Draft& draft, std::size_t table, std::span<const NodeId> roots) {
    std::vector<NodeId> arguments;
    for (const NodeId id : draft.graph().reachable(roots)) {
        const Node node = draft.graph()[id];
        if (node.op == Op::table && node.operands[0] == draft.translator->table_number(table) && node.open == 0)
            arguments.push_back(node.operands[1]);
    }
    return arguments;
}

}  // namespace

TableGuard::TableGuard(const Draft& draft, Lowering& lowering, std::size_t table)
    : table_(draft.source->tables[table]) {
    // In the equations as written, a table within an implicit equation stands outside its root.
    const std::vector<NodeId>& written = draft.model->residuals;
    std::vector<NodeId> roots = strictly_within(draft, table, written);
    equations_ = roots.size();
    std::ranges::copy(arguments_in(draft, table, written), std::back_inserter(roots));
    for (NodeId& root : roots) root = lowering(root);
    along_ = Program(draft.graph(), inputs_of(draft, {}), roots);
    std::vector<NodeId> conditions;
    for (const Draft::Condition& condition : draft.conditions) conditions.push_back(condition.node);
    in_conditions_ = Readings(draft, lowering, arguments_in(draft, table, conditions), false);
}

Outcome TableGuard::judge(const SolutionPath& path, std::span<const double> unknowns) const {
    const auto excess = [&](double value) { return std::max(table_.least() - value, value - table_.most()); };
    double furthest = table_.least();
    const std::size_t count = along_.output_slots.size();
    const Rows rows = [&](std::span<const double> x, std::span<const double> z, std::span<double> values) {
        run_along(along_, unknowns, x, z, values);
    };
    const std::vector<double> values = path.sample(rows, count, path.panels(), dense_fractions);
    const std::size_t points = values.size() / count;
    for (std::size_t i = 0; i < equations_ * points; ++i) {
        for (std::size_t argument = equations_; std::isnan(values[i]) && argument < count; ++argument)
            furthest = std::max(furthest, values[argument * points + i % points],
                                [&](double a, double b) { return excess(a) < excess(b); });
    }
    const std::vector<double> constants = in_conditions_.constants_on(path, unknowns, 1);
    for (std::size_t i = 0; i < in_conditions_.size(); ++i)
        furthest = std::max(furthest, in_conditions_.number(i, constants),
                            [&](double a, double b) { return excess(a) < excess(b); });
    if (excess(furthest) <= 1e-6 * (table_.most() - table_.least())) return Outcome::success();
    return {Status::no_solution, fmt::format("the solution leaves its data: at about {:.4g} it lies outside {}",
                                             furthest, table_.range_and_advice())};
}

RootGuard::RootGuard(const Draft& draft, const Lowering& lowering, std::size_t function)
    : function_(draft.model->shape.functions[function].name), variable_(draft.model->shape.variable) {
    Graph& graph = draft.graph();
    const NodeId highest = graph.leaf(Op::state, function, draft.model->shape.functions[function].order);
    const NodeId root = lowering.f()[function];
    name_ = draft.translator->leaf_name(highest);
    has_guess_ = draft.along_guess(highest).has_value();
    std::vector<NodeId> inputs = inputs_of(draft, {});
    root_ = Program(graph, inputs, std::array{root, graph.at_root(graph[root].operands[1], root)});
    inputs.insert(inputs.begin(), graph.sought(std::countr_zero(graph[graph[root].operands[0]].open)));
    equation_ = Program(graph, inputs, std::array{graph[root].operands[0], graph[root].operands[1]});
}

Outcome RootGuard::judge(const SolutionPath& path, std::span<const double> unknowns) const {
    Outcome outcome = Outcome::success();
    const Rows look = [&](std::span<const double> x, std::span<const double> z, std::span<double> values) {
        run_along(root_, unknowns, x, z, values);
        const auto [least, most] = std::ranges::minmax(values.subspan(x.size()));
        if (least < 0 && most > 0)
            outcome = {Status::singular, fmt::format("the solution found changes from one root of the equation for {} "
                                                     "to another. Give a [guess] for {} near the one that you mean",
                                                     name_, function_)};
        for (std::size_t place = 0; !has_guess_ && place < searched_places; ++place) {
            const std::size_t i = (2 * place + 1) * x.size() / (2 * searched_places);
            std::vector<double> inputs{0};
            inputs.insert(inputs.end(), unknowns.begin(), unknowns.end());
            for (std::size_t at = i; at < z.size(); at += x.size()) inputs.push_back(z[at]);
            inputs.push_back(x[i]);
            const auto equation = [&](double value) {
                inputs[0] = value;
                std::array<double, 2> results{};
                equation_.run(inputs, results);
                return results;
            };
            const std::optional<double> other = other_root(equation, values[i]);
            if (!other) continue;
            outcome = {Status::singular, fmt::format("the equations are ambiguous: at {} = {:.4g} they hold with {} = "
                                                     "{:.4g}, and with {:.4g}. Give a [guess] for {} to pick one",
                                                     variable_, x[i], name_, values[i], *other, function_)};
            return;
        }
    };
    (void)path.sample(look, 2, path.panels(), std::array{0.1, 0.5, 0.9});
    return outcome;
}

std::string RootGuard::suspicion() const {
    return fmt::format(". The equation is implicit in {}, and may have no root or several: {} [guess] for {} picks one",
                       name_, has_guess_ ? "the" : "a", function_);
}

}  // namespace bvplab

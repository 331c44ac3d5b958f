// From equations that are linear in the highest derivatives to u^(m) = f.
#include "limits.hpp"
#include "posed/draft.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

/// coefficients . (highest derivatives) + rest = 0
struct Row {
    std::map<std::size_t, NodeId> coefficients;
    NodeId rest = Graph::zero;
};

void subtract_multiple(Graph& graph, Row& row, const Row& pivot, std::size_t column) {
    const NodeId factor = graph.divide(row.coefficients.at(column), pivot.coefficients.at(column));
    graph.spend(4 * pivot.coefficients.size());
    for (const auto& [other, coefficient] : pivot.coefficients) {
        const NodeId before = row.coefficients[other];
        const NodeId after = graph.subtract(before, graph.multiply(factor, coefficient));
        const auto value = graph.value_of(after);
        const bool cancels = value && std::abs(*value) <= 1e-14 * std::abs(graph.value_of(before).value_or(0));
        row.coefficients[other] = after;
        if (other == column || after == Graph::zero || cancels) row.coefficients.erase(other);
    }
    row.rest = graph.subtract(row.rest, graph.multiply(factor, pivot.rest));
}

/// Partial pivoting at each point: the rows change places where `other` has the larger coefficient.
void exchange_where_larger(Graph& graph, Row& pivot, Row& other, std::size_t column) {
    const NodeId is_smaller = graph.apply(Op::less, graph.apply(Op::abs, pivot.coefficients.at(column)),
                                          graph.apply(Op::abs, other.coefficients.at(column)));
    if (is_smaller == Graph::one) std::swap(pivot, other);
    if (graph.value_of(is_smaller)) return;
    const auto exchange = [&](NodeId& a, NodeId& b) {
        const NodeId larger = graph.apply(Op::select, is_smaller, b, a);
        b = graph.apply(Op::select, is_smaller, a, b);
        a = larger;
    };
    for (const auto& [index, coefficient] : other.coefficients) pivot.coefficients.emplace(index, Graph::zero);
    for (auto& [index, coefficient] : pivot.coefficients) exchange(coefficient, other.coefficients[index]);
    exchange(pivot.rest, other.rest);
}

/// Gaussian elimination. Rows with one coefficient go first, so that the usual system needs no pivoting.
std::vector<NodeId> solve_rows(const Source& source, Model& model, std::vector<Row> rows) {
    Graph& graph = model.graph;
    std::vector<std::size_t> columns;
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const auto remaining = std::span(rows).subspan(k);
        std::swap(rows[k],
                  *std::ranges::min_element(remaining, {}, [](const Row& row) { return row.coefficients.size(); }));
        if (rows[k].coefficients.empty()) {
            throw source.equations[0].error(
                "the equations cannot be solved for the highest derivatives: they "
                "depend on each other. " +
                std::string(source.algebraic.empty() ? "Is one of them given twice?"
                                                     : "The system may have a higher index than 1."));
        }
        const std::size_t column = rows[k].coefficients.begin()->first;
        const bool is_alone = rows[k].coefficients.size() == 1;
        for (Row& row : remaining.subspan(1)) {
            if (!is_alone && row.coefficients.contains(column)) exchange_where_larger(graph, rows[k], row, column);
        }
        for (Row& row : remaining.subspan(1)) {
            if (row.coefficients.contains(column)) subtract_multiple(graph, row, rows[k], column);
        }
        columns.push_back(column);
    }
    std::vector<NodeId> f(rows.size());
    for (std::size_t k = rows.size(); k-- > 0;) {
        NodeId rest = rows[k].rest;
        for (const auto& [column, coefficient] : rows[k].coefficients) {
            if (column != columns[k]) rest = graph.add(rest, graph.multiply(coefficient, f[column]));
        }
        f[columns[k]] = graph.divide(rest, graph.negate(rows[k].coefficients.at(columns[k])));
    }
    return f;
}

void check_count(const Draft& draft) {
    const Source& source = *draft.source;
    if (draft.own_functions() == source.equations.size()) return;
    std::vector<std::string> names;
    for (std::size_t i = 0; i < std::min<std::size_t>(draft.own_functions(), 30); ++i)
        names.push_back(draft.model->shape.functions[i].name);
    throw source.equations.back().error(fmt::format(
        "there must be one equation per function, but there are {} equation(s) and {} function(s): {}. A function "
        "is a name that is differentiated, or is listed in algebraic = [...]. A formula for a name belongs under "
        "[definitions].",
        source.equations.size(), draft.own_functions(), fmt::join(names, ", ")));
}

void find_orders(const Draft& draft) {
    const Source& source = *draft.source;
    Model& model = *draft.model;
    std::vector<Function>& functions = model.shape.functions;
    for (const NodeId id : model.graph.reachable(model.residuals)) {
        const Node node = model.graph[id];
        if (node.op != Op::state) continue;
        functions[node.operands[0]].order = std::max<std::size_t>(functions[node.operands[0]].order, node.operands[1]);
    }
    std::vector<NodeId> brackets;
    for (const AddedFunction& added : draft.terms().added()) brackets.push_back(added.bracket.value_or(Graph::zero));
    brackets = model.graph.reachable(brackets);
    for (std::size_t i = 0; i < draft.own_functions(); ++i) {
        if (draft.is_algebraic(i)) {
            if (functions[i].order == 0) continue;
            throw source.algebraic[i - draft.differential_functions].error(
                fmt::format("{} is listed as algebraic, but the equations differentiate it.", functions[i].name));
        }
        const bool is_in_bracket = std::ranges::binary_search(brackets, model.graph.leaf(Op::state, i));
        const std::size_t written = std::max<std::size_t>(draft.translator->written_order(i), is_in_bracket ? 0 : 1);
        if (functions[i].order >= written) continue;
        throw source.equations[std::min(i, source.equations.size() - 1)].marked_error(
            fmt::format("the coefficient of {}{} is zero, which lowers the order of the equation.", functions[i].name,
                        std::string(written, '\'')));
    }
    check_count(draft);
    model.count_states();
    if (draft.differential_functions == 0) throw source.equations[0].marked_error("no function is differentiated.");
    if (model.first_states.back() + model.shape.unknowns.size() > limits::quantities) {
        throw source.equations.back().error(
            fmt::format("the orders and the unknowns add up to more than the limit of {}.", limits::quantities));
    }
}

[[noreturn]] void refuse_constraint(const Draft& draft, std::size_t row) {
    const Source& source = *draft.source;
    throw draft.equations[row]->marked_error(
        row >= source.equations.size()
            ? "a bracket whose parts jump is differentiated here, but its function has a higher derivative outside it. "
              "Put all that stays continuous into one bracket, as in (k*T' - v*T)'."
        : source.algebraic.empty()
            ? "this equation holds no highest derivative of a function. A formula for a name belongs under "
              "[definitions], and a function that is never differentiated in algebraic = [...]."
            : "this equation holds no highest derivative and no algebraic function, so the system has a higher index "
              "than 1. Differentiate the equation until it holds one.");
}

/// Nothing if an equation is not linear in the highest derivatives.
std::optional<std::vector<Row>> rows_of(const Draft& draft) {
    Model& model = *draft.model;
    Graph& graph = model.graph;
    const auto highest = [&](const Node& leaf) -> std::optional<std::size_t> {
        if (leaf.op != Op::state || leaf.operands[1] != model.shape.functions[leaf.operands[0]].order)
            return std::nullopt;
        return leaf.operands[0];
    };
    const std::vector<Degree> degrees =
        degrees_in(graph, model.residuals, [&](const Node& leaf) { return highest(leaf).has_value(); });
    if (const auto none = std::ranges::find(degrees, Degree::none); none != degrees.end())
        refuse_constraint(draft, none - degrees.begin());
    if (std::ranges::count(degrees, Degree::nonlinear) > 0) return std::nullopt;

    const auto partials = gradients(graph, model.residuals, highest);
    const auto without_highest = [&](NodeId leaf) { return highest(graph[leaf]) ? Graph::zero : leaf; };
    const std::vector<NodeId> rests = graph.substitute(model.residuals, without_highest);
    std::vector<Row> rows;
    for (std::size_t i = 0; i < rests.size(); ++i) {
        if (partials[i].empty()) refuse_constraint(draft, i);
        rows.push_back({{}, rests[i]});
        for (const Partial& partial : partials[i]) rows.back().coefficients.emplace(partial.input, partial.derivative);
    }
    return rows;
}

}  // namespace

void solve_equations(Draft& draft) {
    Model& model = *draft.model;
    Graph& graph = model.graph;
    for (const FileEntry* equation : draft.equations) model.equation_places.push_back(equation->where);
    const std::vector<NodeId> parts = graph.reachable(model.residuals);
    const auto broken =
        std::ranges::find_if(parts, [&](NodeId id) { return !std::isfinite(graph.value_of(id).value_or(0)); });
    for (std::size_t i = 0; broken != parts.end(); ++i) {
        if (!std::ranges::binary_search(graph.reachable(std::array{model.residuals[i]}), *broken)) continue;
        throw draft.equations[i]->marked_error(
            "a constant in this equation is not finite. Is there a division by "
            "zero, or the root or logarithm of a negative number?");
    }
    find_orders(draft);
    std::optional<std::vector<Row>> rows = rows_of(draft);
    model.f = rows ? solve_rows(*draft.source, model, std::move(*rows)) : solve_implicit_equations(draft);
}

}  // namespace bvplab

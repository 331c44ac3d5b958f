// From equations that are linear in the highest derivatives to u^(m) = f.
#include "file/model.hpp"
#include "limits.hpp"

#include <fmt/format.h>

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
                "depend on each other. Is one of them given twice?");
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

void find_orders(const Source& source, const Translator& translator, Model& model) {
    std::vector<Function>& functions = model.shape.functions;
    for (const NodeId id : model.graph.reachable(model.residuals)) {
        const Node node = model.graph[id];
        if (node.op != Op::state) continue;
        functions[node.operands[0]].order = std::max<std::size_t>(functions[node.operands[0]].order, node.operands[1]);
    }
    std::vector<std::string> names;
    model.first_states = {0};
    for (std::size_t i = 0; i < functions.size(); ++i) {
        if (functions[i].order < std::max<std::size_t>(translator.written_order(i), 1)) {
            throw source.equations[std::min(i, source.equations.size() - 1)].marked_error(fmt::format(
                "the coefficient of {}{} is zero, which lowers the order of the equation.", functions[i].name,
                std::string(std::max<std::size_t>(translator.written_order(i), 1), '\'')));
        }
        if (names.size() < 30) names.push_back(functions[i].name);
        model.first_states.push_back(model.first_states.back() + functions[i].order);
    }
    if (functions.size() != source.equations.size()) {
        throw source.equations.back().error(fmt::format(
            "there must be one equation per function, but there are {} equation(s) and {} function(s): {}. A function "
            "is a name that is differentiated; a relation without derivatives belongs under [definitions].",
            source.equations.size(), functions.size(), fmt::join(names, ", ")));
    }
    if (model.first_states.back() + source.unknowns.size() > limits::quantities) {
        throw source.equations.back().error(
            fmt::format("the orders and the unknowns add up to more than the limit of {}.", limits::quantities));
    }
}

std::vector<Row> rows_of(const Source& source, const Translator& translator, Model& model) {
    Graph& graph = model.graph;
    const auto highest = [&](const Node& leaf) -> std::optional<std::size_t> {
        if (leaf.op != Op::state || leaf.operands[1] != model.shape.functions[leaf.operands[0]].order)
            return std::nullopt;
        return leaf.operands[0];
    };
    const auto partials = gradients(graph, model.residuals, highest);
    const auto without_highest = [&](NodeId leaf) { return highest(graph[leaf]) ? Graph::zero : leaf; };
    const std::vector<NodeId> rests = graph.substitute(model.residuals, without_highest);

    // Whether a highest derivative is held, and whether otherwise than linearly, in one pass over the graph.
    const std::vector<NodeId> order = graph.reachable(model.residuals);
    std::vector<std::pair<Degree, NodeId>> held(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
        const Node node = graph[order[i]];
        std::array<Degree, 3> degrees{};
        if (highest(node)) held[i] = {Degree::affine, order[i]};
        for (std::size_t k = 0; k < arity(node.op); ++k) {
            degrees[k] = held[position(order, node.operands[k])].first;
            held[i] = std::max(held[i], held[position(order, node.operands[k])]);
        }
        if (arity(node.op) > 0) held[i].first = degree_of(node.op, degrees[0], degrees[1], degrees[2]);
    }

    std::vector<Row> rows;
    for (std::size_t i = 0; i < rests.size(); ++i) {
        const auto [degree, leaf] = held[position(order, model.residuals[i])];
        if (degree == Degree::nonlinear) {
            throw source.equations[i].marked_error(
                fmt::format("this equation is not linear in the highest derivative {0}. Solve it for {0}.",
                            translator.leaf_name(leaf)));
        }
        if (partials[i].empty()) {
            throw source.equations[i].marked_error(
                "this equation holds no highest derivative of a function. A relation "
                "without one belongs under [definitions].");
        }
        rows.push_back({{}, rests[i]});
        for (const Partial& partial : partials[i]) rows.back().coefficients.emplace(partial.input, partial.derivative);
    }
    return rows;
}

}  // namespace

void read_equations(const Source& source, Translator& translator, Model& model) {
    Graph& graph = model.graph;
    for (const Entry& equation : source.equations) {
        model.residuals.push_back(translator.expression(equation));
        model.equation_places.push_back(equation.where);
    }
    const std::vector<NodeId> parts = graph.reachable(model.residuals);
    const auto broken =
        std::ranges::find_if(parts, [&](NodeId id) { return !std::isfinite(graph.value_of(id).value_or(0)); });
    for (std::size_t i = 0; broken != parts.end(); ++i) {
        if (!std::ranges::binary_search(graph.reachable(std::array{model.residuals[i]}), *broken)) continue;
        throw source.equations[i].marked_error(
            "a constant in this equation is not finite. Is there a division by "
            "zero, or the root or logarithm of a negative number?");
    }
    find_orders(source, translator, model);
    model.f = solve_rows(source, model, rows_of(source, translator, model));
}

}  // namespace bvplab

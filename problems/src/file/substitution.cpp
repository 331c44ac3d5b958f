// Puts a closed form into the equations and conditions.
#include "file/model.hpp"

#include <fmt/format.h>

#include <cmath>

namespace bvplab {
namespace {

struct Uncertain {
    double value = 0;
    double error = 0;
};

/// A running error analysis: each constant, x and each result is taken as uncertain in its 14th digit.
std::vector<Uncertain> evaluate(const Graph& graph, const std::vector<NodeId>& order, double x) {
    constexpr double rounding = 1e-14;
    std::vector<Uncertain> results(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
        const Node node = graph[order[i]];
        std::array<double, 3> operands{};
        for (std::size_t k = 0; k < arity(node.op); ++k) operands[k] = results[position(order, node.operands[k])].value;
        const double value = node.op == Op::constant   ? node.value
                             : node.op == Op::variable ? x
                                                       : compute(node.op, operands[0], operands[1], operands[2]);
        results[i] = {value, rounding * std::abs(value) + 1e-300};
        const bool first_is_exact = node.op >= Op::polygamma || node.op == Op::less || node.op == Op::less_equal;
        for (std::size_t k = first_is_exact ? 1 : 0; k < arity(node.op); ++k) {
            std::array<double, 3> moved = operands;
            moved[k] += results[position(order, node.operands[k])].error;
            const double change = std::abs(compute(node.op, moved[0], moved[1], moved[2]) - value);
            results[i].error += std::isfinite(change) ? change : 0;
        }
    }
    return results;
}

bool fails(Uncertain residual) { return std::abs(residual.value) > 1000 * residual.error; }

NodeId derivative_of(TotalDerivative& differentiate, NodeId form, std::size_t order) {
    for (std::size_t d = 0; d < order; ++d) form = differentiate(form);
    return form;
}

/// The states of the closed form at the condition points, with the uncertainty that their terms give them.
std::optional<std::string> check_conditions(Model& model, std::span<const NodeId> functions,
                                            std::span<const double> unknowns) {
    Graph& graph = model.graph;
    TotalDerivative differentiate(graph);
    std::vector<NodeId> states;
    for (std::size_t i = 0; i < functions.size(); ++i) {
        for (std::size_t d = 0; d < model.shape.functions[i].order; ++d)
            states.push_back(derivative_of(differentiate, functions[i], d));
    }
    std::vector<Uncertain> values;
    for (const Model::PointValue& point : model.point_values) {
        const std::vector<NodeId> order = graph.reachable(std::array{states[point.state]});
        values.push_back(evaluate(graph, order, point.x).back());
    }
    for (std::size_t i = 0; i < model.g.size(); ++i) {
        const auto with_shift = [&](std::optional<std::size_t> shifted) {
            const NodeId folded = graph.substitute(std::array{model.g[i]}, [&](NodeId leaf) {
                const std::size_t index = graph[leaf].operands[0];
                if (graph[leaf].op == Op::unknown)
                    return graph.constant(unknowns[index] * (shifted == values.size() ? 1 + 1e-14 : 1));
                return graph.constant(values[index].value + (shifted == index ? values[index].error : 0));
            })[0];
            return *graph.value_of(folded);
        };
        Uncertain residual{with_shift(std::nullopt), std::abs(with_shift(values.size()) - with_shift(std::nullopt))};
        for (const NodeId id : graph.reachable(std::array{model.g[i]})) {
            if (graph[id].op == Op::point_value)
                residual.error += std::abs(with_shift(graph[id].operands[0]) - residual.value);
        }
        if (fails({residual.value, residual.error + 1e-300})) {
            return fmt::format("[exact] misses the condition at {} by {:.3g}", model.condition_places[i],
                               residual.value);
        }
    }
    return std::nullopt;
}

}  // namespace

Substituted substitute_solution(Model& model, std::span<const NodeId> functions, std::span<const double> unknowns) {
    Graph& graph = model.graph;
    TotalDerivative differentiate(graph);
    const auto put_in = [&](NodeId leaf) {
        const Node node = graph[leaf];
        if (node.op == Op::unknown) return graph.constant(unknowns[node.operands[0]]);
        if (node.op == Op::state) return derivative_of(differentiate, functions[node.operands[0]], node.operands[1]);
        return leaf;
    };
    Substituted result{graph.substitute(model.residuals, put_in), graph.substitute(model.f, put_in), {}};
    std::vector<NodeId> states;
    for (std::size_t i = 0; i < functions.size(); ++i) {
        const std::size_t order = model.shape.functions[i].order;
        for (std::size_t d = 0; d < order; ++d) states.push_back(derivative_of(differentiate, functions[i], d));
        result.defects[i] = graph.subtract(derivative_of(differentiate, functions[i], order), result.defects[i]);
    }
    std::vector<NodeId> values;
    for (const Model::PointValue& point : model.point_values) {
        values.push_back(
            graph.substitute(std::array{states[point.state]}, [&](NodeId) { return graph.constant(point.x); })[0]);
    }
    result.conditions = graph.substitute(model.g, [&](NodeId leaf) {
        return graph[leaf].op == Op::point_value ? values[graph[leaf].operands[0]] : put_in(leaf);
    });
    return result;
}

std::optional<std::string> check_exact(Model model) {
    std::vector<NodeId> functions;
    for (const auto& form : model.exact) functions.push_back(*form);
    std::vector<double> unknowns;
    for (const auto& [index, value] : model.notes.exact_unknowns) unknowns.push_back(value);
    const std::vector<NodeId> residuals = substitute_solution(model, functions, unknowns).residuals;
    const std::vector<NodeId> order = model.graph.reachable(residuals);

    // Points throughout each piece, and closer and closer to its ends, where layers hide.
    const std::vector<double>& interval = model.shape.interval;
    for (std::size_t piece = 0; piece + 1 < interval.size(); ++piece) {
        for (const double t : {1.3e-8, 1.3e-6, 1.3e-4, 0.013, 0.117, 0.271, 0.433, 0.5003, 0.619, 0.787, 0.931, 0.9931,
                               1 - 1.3e-4, 1 - 1.3e-6, 1 - 1.3e-8}) {
            const double x = interval[piece] + t * (interval[piece + 1] - interval[piece]);
            const std::vector<Uncertain> results = evaluate(model.graph, order, x);
            for (std::size_t i = 0; i < residuals.size(); ++i) {
                const Uncertain residual = results[position(order, residuals[i])];
                if (!fails(residual)) continue;
                return fmt::format("[exact] misses the equation at {} by {:.3g} where {} = {:.6g}",
                                   model.equation_places[i], residual.value, model.shape.variable, x);
            }
        }
    }
    return check_conditions(model, functions, unknowns);
}

}  // namespace bvplab

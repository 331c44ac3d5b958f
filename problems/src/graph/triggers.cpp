#include "graph/triggers.hpp"

#include <cmath>
#include <numeric>
#include <set>

namespace bvplab {
namespace {

using Shape = Trigger::Shape;

/// A high power is as narrow as exp(b log |a|).
Trigger of_power(Graph& graph, NodeId a, NodeId b) {
    const auto exponent = graph.value_of(b);
    if (exponent && std::abs(*exponent) <= 8) return {a, *exponent > 0 ? Shape::power : Shape::pole};
    return {graph.multiply(b, graph.apply(Op::log, graph.apply(Op::abs, a))), Shape::peak};
}

/// The knots of a table in the variable are found by themselves. Of a table in the solution only the sharp ones matter.
std::optional<Trigger> of_table(Graph& graph, NodeId table, NodeId argument) {
    if (graph[argument].degree == Degree::none) return std::nullopt;
    const std::vector<double> sharp = graph.table(table)->sharp_knots();
    if (sharp.empty()) return std::nullopt;
    std::vector<double> numbers(sharp.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    const Piecewise count =
        Piecewise::through(sharp, numbers, Piecewise::Interpolation::linear, Piecewise::Outside::constant);
    // Stretched a little, so that the outermost knots are crossed too.
    const NodeId number = graph.apply(Op::table, graph.add_table(count), argument);
    return Trigger{graph.subtract(graph.scale(1 + 2e-3 / numbers.back(), number), graph.constant(1e-3)),
                   Shape::whole_part};
}

std::optional<Trigger> trigger_of(Graph& graph, NodeId id) {
    const Node node = graph[id];
    const NodeId a = node.operands[0];
    const NodeId b = node.operands[1];
    switch (node.op) {
        case Op::less:
        case Op::less_equal:
        case Op::min:
        case Op::max: return Trigger{graph.subtract(a, b), Shape::sign};
        case Op::abs:
        case Op::sign:
        case Op::atan2: return Trigger{a, Shape::sign};
        case Op::floor: return Trigger{a, Shape::whole_part};
        case Op::exp: return Trigger{a, Shape::peak};
        case Op::tanh:
        case Op::sech:
        case Op::cosh:
        case Op::sinh:
        case Op::atan:
        case Op::asinh:
        case Op::erf:
        case Op::erfc: return Trigger{a, Shape::step};
        case Op::divide: return Trigger{b, Shape::pole};
        case Op::sqrt:
        case Op::cbrt:
        case Op::log: return Trigger{a, Shape::root};
        case Op::power: return of_power(graph, a, b);
        case Op::table: return of_table(graph, a, b);
        default: return std::nullopt;
    }
}

}  // namespace

std::vector<Trigger> triggers_of(Graph& graph, std::span<const NodeId> roots) {
    std::vector<Trigger> triggers;
    std::set<std::pair<NodeId, Shape>> seen;
    for (const NodeId id : graph.reachable(roots)) {
        const auto trigger = trigger_of(graph, id);
        if (trigger && graph[trigger->argument].open == 0 && seen.emplace(trigger->argument, trigger->shape).second)
            triggers.push_back(*trigger);
    }
    return triggers;
}

}  // namespace bvplab

#include "graph/rounded_jumps.hpp"

#include <algorithm>
#include <numbers>

namespace bvplab {
namespace {

bool is_comparison(Op op) { return op == Op::less || op == Op::less_equal; }

bool is_moving_jump(const Node& node) {
    return node.degree != Degree::none && (is_comparison(node.op) || node.op == Op::sign || node.op == Op::floor);
}

NodeId argument_of(Graph& graph, Op op, std::span<const NodeId> operands) {
    return is_comparison(op) ? graph.subtract(operands[1], operands[0]) : operands[0];
}

/// The Fourier series of the sawtooth, with term n damped by (1 - width)^n, in closed form.
NodeId rounded_floor(Graph& graph, NodeId u, double width) {
    using std::numbers::pi;
    const double damping = 1 - width;
    const NodeId half_wave = graph.apply(Op::sin, graph.scale(pi, u));
    const NodeId below =
        graph.add(graph.constant(width), graph.scale(2 * damping, graph.multiply(half_wave, half_wave)));
    const NodeId above = graph.scale(damping, graph.apply(Op::sin, graph.scale(2 * pi, u)));
    const NodeId sawtooth = graph.scale(1 / pi, graph.apply(Op::atan, graph.divide(above, below)));
    return graph.add(graph.subtract(u, graph.constant(0.5)), sawtooth);
}

NodeId rounded(Graph& graph, Op op, NodeId u, double width) {
    if (op == Op::floor) return rounded_floor(graph, u, std::min(width, 0.5));
    const NodeId sign = graph.apply(Op::tanh, graph.scale(1 / width, u));
    return op == Op::sign ? sign : graph.scale(0.5, graph.add(Graph::one, sign));
}

}  // namespace

std::vector<NodeId> jump_arguments(Graph& graph, std::span<const NodeId> roots) {
    std::vector<NodeId> arguments;
    for (const NodeId id : graph.reachable(roots)) {
        const Node node = graph[id];
        if (is_moving_jump(node)) arguments.push_back(argument_of(graph, node.op, node.operands));
    }
    return arguments;
}

std::vector<NodeId> round_jumps(Graph& graph, std::span<const NodeId> roots, std::span<const double> widths) {
    std::size_t next = 0;
    return graph.rewrite(roots, [&](NodeId id, const std::array<NodeId, 3>& operands) -> std::optional<NodeId> {
        const Node node = graph[id];
        if (is_moving_jump(node)) return rounded(graph, node.op, argument_of(graph, node.op, operands), widths[next++]);
        if (node.op != Op::select || graph[node.operands[0]].degree == Degree::none) return std::nullopt;
        const auto [share, then, otherwise] = operands;
        return graph.add(graph.multiply(share, then), graph.multiply(graph.subtract(Graph::one, share), otherwise));
    });
}

}  // namespace bvplab

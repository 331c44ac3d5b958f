// The k of -(k u')', which solving for u'' has divided out.
#include "file/model.hpp"
#include "graph/features.hpp"

#include <algorithm>

namespace bvplab {

void read_diffusion(Model& model) {
    if (model.shape.functions.size() != 1 || model.shape.functions[0].order != 2) return;
    Graph& graph = model.graph;
    const NodeId value = graph.leaf(Op::state, 0, 0);
    const auto is_highest = [](const Node& leaf) {
        return leaf.op == Op::state && leaf.operands[1] == 2 ? std::optional<std::size_t>(0) : std::nullopt;
    };
    const NodeId coefficient = gradients(graph, model.residuals, is_highest)[0].at(0).derivative;
    // The flux of a k that holds u' is not k u', and the flux of one that jumps is not continuous.
    const bool is_unfit = std::ranges::any_of(graph.reachable(std::array{coefficient}), [&](NodeId id) {
        return graph[id].op == Op::unknown || graph[id].op == Op::term || (graph[id].op == Op::state && id != value);
    });
    if (is_unfit) return;
    bool jumps = false;
    const auto on_jump = [&](NodeId id) {
        jumps = jumps || (graph[id].op != Op::table && !is_continuous(graph, id, model.shape.interval));
    };
    try {
        const NodeId slope = TotalDerivative(graph, on_jump)(coefficient);
        if (!jumps) model.diffusion = {coefficient, slope};
    } catch (const GraphError&) {
        // A k without a derivative has no conservative form, and the equation itself needs none.
    }
}

}  // namespace bvplab

#include "posed/lowering.hpp"

#include <algorithm>

namespace bvplab {

Lowering::Lowering(const Draft& draft) : draft_(&draft), differentiate_(draft.graph()) {
    Graph& graph = draft.graph();
    f_ = graph.substitute(draft.model->f, [&](NodeId leaf) { return graph[leaf].op == Op::term ? Graph::zero : leaf; });
    const std::vector<Function>& functions = draft.model->shape.functions;
    std::vector<std::optional<std::size_t>> goes_on_in(functions.size());
    for (std::size_t i = 0; i < draft.terms().added().size(); ++i) {
        const AddedFunction& added = draft.terms().added()[i];
        for (const NodeId id : added.bracket ? graph.reachable(std::array{*added.bracket}) : std::vector<NodeId>()) {
            const std::size_t function = graph[id].operands[0];
            if (graph[id].op != Op::state || graph[id].operands[1] != functions[function].order ||
                goes_on_in[function] || draft.is_algebraic(function))
                continue;
            goes_on_in[function] = draft.own_functions() + i;
            break;
        }
    }
    for (std::size_t function = 0; function < functions.size(); ++function) {
        std::vector<NodeId>& chain = chains_.emplace_back();
        for (std::optional<std::size_t> link = function; link; link = goes_on_in[*link]) {
            for (std::size_t d = 0; d < functions[*link].order; ++d) chain.push_back(graph.leaf(Op::state, *link, d));
        }
    }
}

// NOLINTBEGIN(misc-no-recursion): limits::derivative_order bounds the depth
NodeId Lowering::operator()(NodeId root) {
    return draft_->graph().substitute(std::array{root}, [&](NodeId leaf) { return of_leaf(leaf); })[0];
}

NodeId Lowering::of_leaf(NodeId leaf) {
    Graph& graph = draft_->graph();
    const Node node = graph[leaf];
    if (node.op == Op::term && draft_->terms()[leaf].kind == Term::Kind::dirac) return Graph::zero;
    if (node.op != Op::state) return leaf;
    const auto [function, derivative, unused] = node.operands;
    const std::size_t order = draft_->model->shape.functions[function].order;
    if (derivative <= order) return derivative < order ? leaf : f_[function];
    if (!known_.contains(leaf)) {
        const NodeId lowered = (*this)(differentiate_(of_leaf(graph.leaf(Op::state, function, derivative - 1))));
        known_[leaf] = lowered;
    }
    return known_[leaf];
}
// NOLINTEND(misc-no-recursion)

}  // namespace bvplab

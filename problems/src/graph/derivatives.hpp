#pragma once

#include "graph/graph.hpp"

#include <unordered_map>

namespace bvplab {

/// Derivatives by the variable, in which a state's derivative is the next state. It remembers its results.
class TotalDerivative {
public:
    /// `on_jump` sees each node met that may be discontinuous, or is a table, and may throw.
    explicit TotalDerivative(Graph& graph, std::function<void(NodeId)> on_jump = {})
        : graph_(&graph), on_jump_(std::move(on_jump)) {}

    NodeId operator()(NodeId root);

private:
    Graph* graph_;
    std::function<void(NodeId)> on_jump_;
    std::unordered_map<NodeId, NodeId> known_;
};

/// How each root depends on the leaves for which `counts` holds.
std::vector<Degree> degrees_in(Graph& graph, std::span<const NodeId> roots,
                               const std::function<bool(const Node&)>& counts);
inline Degree degree_in(Graph& graph, NodeId root, const std::function<bool(const Node&)>& counts) {
    return degrees_in(graph, std::array{root}, counts)[0];
}

/// The derivative by one leaf.
NodeId partial_derivative(Graph& graph, NodeId root, NodeId leaf);

struct Partial {
    std::size_t input;
    NodeId derivative;
};

/// For each root, its derivatives other than zero, in order of the inputs. `input_of` numbers the leaves to
/// differentiate by. Forward mode, so that a branch of `if` that is not taken cannot spoil the result.
std::vector<std::vector<Partial>> gradients(Graph& graph, std::span<const NodeId> roots,
                                            const std::function<std::optional<std::size_t>(const Node&)>& input_of);

}  // namespace bvplab

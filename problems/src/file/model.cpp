#include "file/model.hpp"

namespace bvplab {

void Model::count_states() {
    first_states = {0};
    for (const Function& function : shape.functions) first_states.push_back(first_states.back() + function.order);
}

std::vector<NodeId> Model::leaves() {
    std::vector<NodeId> all;
    for (std::size_t i = 0; i < shape.unknowns.size(); ++i) all.push_back(graph.leaf(Op::unknown, i));
    for (std::size_t i = 0; i < shape.functions.size(); ++i) {
        for (std::size_t d = 0; d < shape.functions[i].order; ++d) all.push_back(graph.leaf(Op::state, i, d));
    }
    all.push_back(Graph::variable);
    return all;
}

}  // namespace bvplab

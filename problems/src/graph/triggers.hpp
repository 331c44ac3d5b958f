#pragma once

#include "graph/graph.hpp"

namespace bvplab {

/// The argument u of a function that may change abruptly, and where it does.
struct Trigger {
    enum class Shape {
        sign,        ///< Where u changes its sign, as in abs(u).
        whole_part,  ///< At each whole number.
        peak,        ///< Where u is largest, as in exp(u).
        step,        ///< Where |u| is least, as in tanh(u). So do the next two.
        pole,        ///< 1 / u
        root,        ///< sqrt(u) and log(u)
        power,       ///< Where |u| is largest, as in u^2.5.
    };

    NodeId argument;
    Shape shape;

    [[nodiscard]] bool is_switch() const { return shape <= Shape::whole_part; }
};

/// Those of all the nodes that `roots` need, each once, and inner ones first.
std::vector<Trigger> triggers_of(Graph& graph, std::span<const NodeId> roots);

}  // namespace bvplab

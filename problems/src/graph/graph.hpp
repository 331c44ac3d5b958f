#pragma once

#include "graph/operation.hpp"
#include "graph/piecewise.hpp"

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

namespace bvplab {

using NodeId = std::uint32_t;

/// How a node depends on the states, unknowns and point values together.
enum class Degree : std::uint8_t { none, affine, nonlinear };

/// The degree of an operation's result, from those of its operands.
Degree degree_of(Op op, Degree a, Degree b, Degree c);

struct Node {
    Op op = Op::constant;
    Degree degree = Degree::none;
    bool has_variable = false;
    /// Earlier nodes. A state has its function and its derivative here, and the other leaves their index.
    std::array<NodeId, 3> operands{};
    double value = 0;
    bool has_choice = false;  ///< It holds an Op::select or an Op::sign, and so may be zero on a whole stretch.
    /// A bit for each level of Op::sought that it holds outside its Op::root. Such a node has no value by itself.
    std::uint8_t open = 0;

    [[nodiscard]] std::span<const NodeId> children() const { return {operands.data(), arity(op)}; }
};

/// What cannot be built or differentiated. The reader adds the place.
class GraphError : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Expressions in which equal parts are one node and constants are folded. A node's operands precede it, so that
/// no algorithm needs recursion. Throws GraphError when it outgrows the limits.
class Graph {
public:
    static constexpr NodeId zero = 0;
    static constexpr NodeId one = 1;
    static constexpr NodeId variable = 2;

    Graph();

    /// A copy, since adding nodes moves them.
    [[nodiscard]] Node operator[](NodeId id) const { return nodes_[id]; }
    [[nodiscard]] std::size_t size() const { return nodes_.size(); }
    [[nodiscard]] std::optional<double> value_of(NodeId id) const;

    NodeId constant(double value);
    NodeId leaf(Op op, std::size_t index, std::size_t derivative = 0);
    NodeId sought(std::size_t level);
    NodeId apply(Op op, NodeId a, NodeId b = zero, NodeId c = zero);
    /// Returns what Op::table takes as its first operand.
    NodeId add_table(Piecewise table);
    NodeId derivative_of_table(NodeId table);
    [[nodiscard]] const std::shared_ptr<const Piecewise>& table(NodeId number) const {
        return tables_[static_cast<std::size_t>(nodes_[number].value)];
    }
    /// `node`, with the value that `root` seeks put in.
    NodeId at_root(NodeId node, NodeId root);
    // NOLINTBEGIN(misc-no-recursion): the rules of apply() use these
    NodeId add(NodeId a, NodeId b) { return apply(Op::add, a, b); }
    NodeId subtract(NodeId a, NodeId b) { return apply(Op::subtract, a, b); }
    NodeId multiply(NodeId a, NodeId b) { return apply(Op::multiply, a, b); }
    NodeId divide(NodeId a, NodeId b) { return apply(Op::divide, a, b); }
    NodeId negate(NodeId a) { return apply(Op::negate, a); }
    NodeId scale(double factor, NodeId a) { return multiply(constant(factor), a); }
    // NOLINTEND(misc-no-recursion)

    /// The nodes that `roots` need, increasing. The walk leaves out those for which `skip` holds, and all below.
    std::vector<NodeId> reachable(std::span<const NodeId> roots, const std::function<bool(NodeId)>& skip = {});
    /// The roots with each leaf but Op::sought replaced by what `replace` returns for it.
    std::vector<NodeId> substitute(std::span<const NodeId> roots, const std::function<NodeId(NodeId)>& replace);
    /// The roots built anew from the leaves up. `image` gets each node with the images of its operands, and returns
    /// nothing to keep the node's operation.
    using Image = std::function<std::optional<NodeId>(NodeId, const std::array<NodeId, 3>&)>;
    std::vector<NodeId> rewrite(std::span<const NodeId> roots, const Image& image);
    /// Counts symbolic work against its limit.
    void spend(std::size_t steps);

private:
    NodeId intern(Node node);
    NodeId make(Op op, NodeId a, NodeId b = zero, NodeId c = zero);
    NodeId simplified_sum(Op op, NodeId a, NodeId b);
    NodeId simplified_product(NodeId a, NodeId b);
    NodeId simplified_quotient(NodeId a, NodeId b);
    NodeId simplified_power(NodeId a, NodeId b);

    std::vector<Node> nodes_;
    std::vector<NodeId> table_;          ///< Open addressing over nodes_.
    std::vector<std::uint32_t> visits_;  ///< The last walk that met each node.
    std::vector<std::shared_ptr<const Piecewise>> tables_;
    std::map<NodeId, NodeId> table_derivatives_;
    std::uint32_t walks_ = 0;
    std::size_t steps_ = 0;
};

/// The place of `id` in an increasing list that holds it.
std::size_t position(std::span<const NodeId> sorted, NodeId id);

}  // namespace bvplab

#include "graph/graph.hpp"

#include "limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

namespace bvplab {
namespace {

constexpr NodeId vacant = ~NodeId{0};

std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value); }

std::size_t hash_of(const Node& node) {
    std::uint64_t hash = bits_of(node.value) + static_cast<std::uint64_t>(node.op);
    for (const NodeId operand : node.operands) hash = (hash ^ hash >> 29U ^ operand) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 32U;
}

}  // namespace

Degree degree_of(Op op, Degree a, Degree b, Degree c) {
    const Degree highest = std::max({a, b, c});
    const bool keeps = op == Op::add || op == Op::subtract || op == Op::negate ||
                       (op == Op::multiply && std::min(a, b) == Degree::none) ||
                       (op == Op::divide && b == Degree::none) || (op == Op::select && a == Degree::none);
    return keeps || highest == Degree::none ? highest : Degree::nonlinear;
}

Graph::Graph() : table_(256, vacant) {
    constant(0);
    constant(1);
    intern({Op::variable, Degree::none, true});
}

std::optional<double> Graph::value_of(NodeId id) const {
    return nodes_[id].op == Op::constant ? std::optional(nodes_[id].value) : std::nullopt;
}

void Graph::spend(std::size_t steps) {
    steps_ += steps;
    if (steps_ > limits::symbolic_steps || nodes_.size() > limits::operations) {
        throw GraphError(
            fmt::format("with their derivatives, the expressions grow past the limit of {} operations or "
                        "{} steps of algebra.",
                        limits::operations, limits::symbolic_steps));
    }
}

NodeId Graph::intern(Node node) {
    spend(2);
    const auto slot_for = [&](const Node& wanted) -> NodeId& {
        for (std::size_t slot = hash_of(wanted);; ++slot) {
            NodeId& id = table_[slot & (table_.size() - 1)];
            if (id == vacant) return id;
            const Node& held = nodes_[id];
            if (held.op == wanted.op && held.operands == wanted.operands &&
                bits_of(held.value) == bits_of(wanted.value)) {
                return id;
            }
        }
    };
    if (2 * nodes_.size() >= table_.size()) {
        table_.assign(2 * table_.size(), vacant);
        for (NodeId id = 0; id < nodes_.size(); ++id) slot_for(nodes_[id]) = id;
    }
    NodeId& id = slot_for(node);
    if (id == vacant) {
        id = static_cast<NodeId>(nodes_.size());
        nodes_.push_back(node);
    }
    return id;
}

NodeId Graph::constant(double value) {
    return intern({Op::constant, Degree::none, false, {}, value == 0 ? 0.0 : value});
}

NodeId Graph::leaf(Op op, std::size_t index, std::size_t derivative) {
    return intern({op, Degree::affine, false, {static_cast<NodeId>(index), static_cast<NodeId>(derivative)}});
}

NodeId Graph::sought(std::size_t level) {
    return intern({Op::sought,
                   Degree::none,
                   false,
                   {static_cast<NodeId>(level)},
                   0,
                   false,
                   static_cast<std::uint8_t>(1U << level)});
}

NodeId Graph::add_table(Piecewise table) {
    spend(table.knots().size());
    tables_.push_back(std::make_shared<const Piecewise>(std::move(table)));
    return constant(static_cast<double>(tables_.size() - 1));
}

NodeId Graph::derivative_of_table(NodeId table) {
    if (!table_derivatives_.contains(table)) table_derivatives_[table] = add_table(this->table(table)->derivative());
    return table_derivatives_[table];
}

NodeId Graph::at_root(NodeId node, NodeId root) {
    const NodeId leaf = sought(std::countr_zero(nodes_[nodes_[root].operands[0]].open));
    return rewrite(std::array{node}, [&](NodeId id, const std::array<NodeId, 3>& /*operands*/) {
        return id == leaf ? root : (nodes_[id].open & nodes_[leaf].open) == 0 ? std::optional(id) : std::nullopt;
    })[0];
}

NodeId Graph::make(Op op, NodeId a, NodeId b, NodeId c) {
    // A root closes the innermost level of its equation.
    const unsigned closed = op == Op::root ? 1U << std::countr_zero(nodes_[a].open) : 0;
    const auto open = static_cast<std::uint8_t>((nodes_[a].open | nodes_[b].open | nodes_[c].open) & ~closed);
    return intern(
        {op,
         degree_of(op, nodes_[a].degree, nodes_[b].degree, nodes_[c].degree),
         nodes_[a].has_variable || nodes_[b].has_variable || nodes_[c].has_variable,
         {a, b, c},
         0,
         op == Op::select || op == Op::sign || nodes_[a].has_choice || nodes_[b].has_choice || nodes_[c].has_choice,
         open});
}

// NOLINTBEGIN(misc-no-recursion): each rule hands on a simpler expression, a few levels deep at most
NodeId Graph::apply(Op op, NodeId a, NodeId b, NodeId c) {
    if (op == Op::root && nodes_[a].open == 0) return constant(NAN);
    if (op == Op::table && value_of(b)) return constant((*table(a))(nodes_[b].value));
    if (value_of(a) && value_of(b) && value_of(c)) {
        if (op >= Op::gamma && (op < Op::add || op >= Op::polygamma)) spend(2000);
        return constant(compute(op, nodes_[a].value, nodes_[b].value, nodes_[c].value));
    }
    switch (op) {
        case Op::add:
        case Op::subtract: return simplified_sum(op, a, b);
        case Op::multiply: return simplified_product(a, b);
        case Op::negate: return simplified_product(constant(-1), a);
        case Op::divide: return simplified_quotient(a, b);
        case Op::power: return simplified_power(a, b);
        case Op::select: return a == one || b == c ? b : a == zero ? c : make(op, a, b, c);
        default: return make(op, a, b, c);
    }
}

NodeId Graph::simplified_sum(Op op, NodeId a, NodeId b) {
    if (b == zero) return a;
    if (a == zero) return op == Op::add ? b : negate(b);
    if (nodes_[b].op == Op::negate) return apply(op == Op::add ? Op::subtract : Op::add, a, nodes_[b].operands[0]);
    if (op == Op::subtract) return a == b ? zero : make(op, a, b);
    if (nodes_[a].op == Op::negate) return subtract(b, nodes_[a].operands[0]);
    return a == b ? scale(2, a) : make(op, std::min(a, b), std::max(a, b));
}

/// A constant factor comes first.
NodeId Graph::simplified_product(NodeId a, NodeId b) {
    if (value_of(b)) std::swap(a, b);
    const auto factor = value_of(a);
    if (!factor) return make(Op::multiply, std::min(a, b), std::max(a, b));
    if (a == zero || a == one) return a == zero ? zero : b;
    const Node other = nodes_[b];
    if (other.op == Op::negate) return scale(-*factor, other.operands[0]);
    if (other.op == Op::multiply && value_of(other.operands[0])) {
        const double both = *factor * nodes_[other.operands[0]].value;
        if (std::isnormal(both)) return scale(both, other.operands[1]);
    }
    if (*factor != -1) return make(Op::multiply, a, b);
    return other.op == Op::subtract ? make(Op::subtract, other.operands[1], other.operands[0]) : make(Op::negate, b);
}

NodeId Graph::simplified_quotient(NodeId a, NodeId b) {
    if (a == zero) return zero;
    const auto divisor = value_of(b);
    if (divisor && (std::isnormal(1 / *divisor) || *divisor == 0)) return scale(1 / *divisor, a);
    return make(Op::divide, a, b);
}

NodeId Graph::simplified_power(NodeId a, NodeId b) {
    const auto base = value_of(a);
    if (base && *base > 0) return apply(Op::exp, scale(*base == std::numbers::e ? 1 : std::log(*base), b));
    const auto exponent = value_of(b);
    if (exponent == 0.5) return apply(Op::sqrt, a);
    if (!exponent || *exponent != std::floor(*exponent) || std::abs(*exponent) > 64) return make(Op::power, a, b);
    NodeId result = one;
    NodeId square = a;
    for (auto remaining = static_cast<unsigned>(std::abs(*exponent)); remaining > 0; remaining /= 2) {
        if (remaining % 2 == 1) result = multiply(result, square);
        if (remaining > 1) square = multiply(square, square);
    }
    return *exponent < 0 ? divide(one, result) : result;
}
// NOLINTEND(misc-no-recursion)

std::vector<NodeId> Graph::reachable(std::span<const NodeId> roots, const std::function<bool(NodeId)>& skip) {
    visits_.resize(nodes_.size());
    ++walks_;
    std::vector<NodeId> found;
    const auto meet = [&](NodeId id) {
        if (std::exchange(visits_[id], walks_) != walks_ && !(skip && skip(id))) found.push_back(id);
    };
    for (const NodeId root : roots) meet(root);
    for (std::size_t next = 0; next < found.size(); ++next) {  // NOLINT(modernize-loop-convert): it grows
        for (const NodeId child : nodes_[found[next]].children()) meet(child);
    }
    spend(2 * found.size());
    std::ranges::sort(found);
    return found;
}

std::vector<NodeId> Graph::substitute(std::span<const NodeId> roots, const std::function<NodeId(NodeId)>& replace) {
    return rewrite(roots, [&](NodeId id, const std::array<NodeId, 3>& /*operands*/) {
        const Op op = nodes_[id].op;
        return op != Op::constant && op != Op::sought && arity(op) == 0 ? std::optional(replace(id)) : std::nullopt;
    });
}

std::vector<NodeId> Graph::rewrite(std::span<const NodeId> roots, const Image& image) {
    const std::vector<NodeId> order = reachable(roots);
    std::vector<NodeId> images(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
        const Node node = nodes_[order[i]];
        std::array<NodeId, 3> operands{};
        for (std::size_t k = 0; k < arity(node.op); ++k) operands[k] = images[position(order, node.operands[k])];
        const std::optional<NodeId> given = image(order[i], operands);
        const bool is_kept = arity(node.op) == 0 || operands == node.operands;
        images[i] = given ? *given : is_kept ? order[i] : apply(node.op, operands[0], operands[1], operands[2]);
    }
    std::vector<NodeId> results;
    for (const NodeId root : roots) results.push_back(images[position(order, root)]);
    return results;
}

std::size_t position(std::span<const NodeId> sorted, NodeId id) {
    return static_cast<std::size_t>(std::ranges::lower_bound(sorted, id) - sorted.begin());
}

}  // namespace bvplab

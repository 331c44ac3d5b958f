#include "graph/derivatives.hpp"

#include "limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

namespace bvplab {
namespace {

constexpr NodeId zero = Graph::zero;
constexpr NodeId one = Graph::one;

/// The derivative of `self`, a function of one argument, by that argument.
NodeId outer_derivative(Graph& g, NodeId self) {
    const Node node = g[self];
    const NodeId a = node.operands[0];
    const auto square = [&](NodeId u) { return g.multiply(u, u); };
    const auto inverse_root = [&](NodeId u) { return g.divide(one, g.apply(Op::sqrt, u)); };
    // As a product, it keeps its digits near 1.
    const auto one_less_square = [&] { return g.multiply(g.subtract(one, a), g.add(one, a)); };
    const auto gaussian = [&] { return g.apply(Op::exp, g.negate(square(a))); };
    switch (node.op) {
        case Op::negate: return g.constant(-1);
        case Op::sqrt: return g.divide(g.constant(0.5), self);
        case Op::cbrt: return g.divide(g.constant(1.0 / 3), square(self));
        case Op::exp: return self;
        case Op::log: return g.divide(one, a);
        case Op::sin: return g.apply(Op::cos, a);
        case Op::cos: return g.negate(g.apply(Op::sin, a));
        case Op::tan: return g.add(one, square(self));
        case Op::asin: return inverse_root(one_less_square());
        case Op::acos: return g.negate(inverse_root(one_less_square()));
        case Op::atan: return g.divide(one, g.add(one, square(a)));
        case Op::sinh: return g.apply(Op::cosh, a);
        case Op::cosh: return g.apply(Op::sinh, a);
        case Op::tanh: return square(g.apply(Op::sech, a));
        case Op::sech: return g.negate(g.multiply(self, g.apply(Op::tanh, a)));
        case Op::asinh: return inverse_root(g.add(square(a), one));
        case Op::acosh: return inverse_root(g.negate(one_less_square()));
        case Op::atanh: return g.divide(one, one_less_square());
        case Op::abs: return g.apply(Op::sign, a);
        case Op::erf: return g.scale(2 * std::numbers::inv_sqrtpi, gaussian());
        case Op::erfc: return g.scale(-2 * std::numbers::inv_sqrtpi, gaussian());
        case Op::gamma: return g.multiply(self, g.apply(Op::polygamma, zero, a));
        case Op::airy_ai: return g.apply(Op::airy_ai_prime, a);
        case Op::airy_bi: return g.apply(Op::airy_bi_prime, a);
        case Op::airy_ai_prime: return g.multiply(a, g.apply(Op::airy_ai, a));
        case Op::airy_bi_prime: return g.multiply(a, g.apply(Op::airy_bi, a));
        default: return zero;
    }
}

/// By the recurrences 2 C'[n] = C[n-1] - C[n+1] for J and Y, and likewise with other signs for I and K.
NodeId derivative_by_argument(Graph& g, Op op, NodeId order, NodeId z) {
    const NodeId above = g.apply(op, g.add(order, one), z);
    if (op == Op::polygamma) return above;
    const NodeId below = g.apply(op, g.subtract(order, one), z);
    if (op == Op::besselj || op == Op::bessely) return g.scale(0.5, g.subtract(below, above));
    return g.scale(op == Op::besseli ? 0.5 : -0.5, g.add(below, above));
}

/// A derivative that becomes part of an equation must stay linear in the states that it brings in.
enum class Use { in_equation, in_jacobian };

/// Where a choice makes the inner derivative zero, so is the product, even if the outer one is infinite, as in
/// sqrt(2 max(y, 0)). The choice may lie deep inside, so it is the value of the inner derivative that decides.
NodeId times_inner(Graph& g, NodeId outer, NodeId inner, Use use) {
    const NodeId product = g.multiply(outer, inner);
    if (!g[inner].has_choice || g.value_of(outer) || (use == Use::in_equation && g[inner].degree != Degree::none))
        return product;
    return g.apply(Op::select, g.apply(Op::less, zero, g.apply(Op::abs, inner)), product, zero);
}

/// The chain rule: the derivative of `self`, given those of its operands.
NodeId chain(Graph& g, NodeId self, const std::array<NodeId, 3>& derivatives, Use use) {
    const auto [da, db, dc] = derivatives;
    if (da == zero && db == zero && dc == zero) return zero;
    const Node node = g[self];
    const NodeId a = node.operands[0];
    const NodeId b = node.operands[1];
    switch (node.op) {
        case Op::add:
        case Op::subtract: return g.apply(node.op, da, db);
        case Op::multiply: return g.add(g.multiply(da, b), g.multiply(a, db));
        case Op::divide: return g.divide(g.subtract(da, g.multiply(self, db)), b);
        case Op::power:
            return g.add(times_inner(g, g.multiply(b, g.apply(Op::power, a, g.subtract(b, one))), da, use),
                         g.multiply(g.multiply(self, g.apply(Op::log, a)), db));
        case Op::min: return g.apply(Op::select, g.apply(Op::less, a, b), da, db);
        case Op::max: return g.apply(Op::select, g.apply(Op::less, b, a), da, db);
        case Op::atan2:
            return g.divide(g.subtract(g.multiply(b, da), g.multiply(a, db)),
                            g.add(g.multiply(a, a), g.multiply(b, b)));
        case Op::less:
        case Op::less_equal: return zero;
        case Op::select: return g.apply(Op::select, a, db, dc);
        case Op::table: return g.multiply(g.apply(Op::table, g.derivative_of_table(a), b), db);
        case Op::root: return g.at_root(g.negate(g.divide(da, b)), self);  // The implicit function theorem
        default: break;
    }
    if (arity(node.op) == 1) return times_inner(g, outer_derivative(g, self), da, use);
    if (da != zero) throw GraphError("the order of a Bessel function must be a constant.");
    return g.multiply(derivative_by_argument(g, node.op, a, b), db);
}

}  // namespace

NodeId TotalDerivative::operator()(NodeId root) {
    Graph& graph = *graph_;
    for (const NodeId id : graph.reachable(std::array{root}, [&](NodeId met) { return known_.contains(met); })) {
        const Node node = graph[id];
        if (on_jump_ && (node.op == Op::select || node.op == Op::sign || node.op == Op::floor || node.op == Op::table))
            on_jump_(id);
        if (node.op == Op::state && node.operands[1] == limits::derivative_order) {
            throw GraphError(
                fmt::format("the order of a derivative is above the limit of {}.", limits::derivative_order));
        }
        std::array<NodeId, 3> derivatives{};
        for (std::size_t k = 0; k < arity(node.op); ++k) derivatives[k] = known_.at(node.operands[k]);
        graph.spend(4);
        known_[id] = node.op == Op::variable ? one
                     : node.op == Op::state  ? graph.leaf(Op::state, node.operands[0], node.operands[1] + 1)
                                             : chain(graph, id, derivatives, Use::in_equation);
    }
    return known_.at(root);
}

std::vector<Degree> degrees_in(Graph& graph, std::span<const NodeId> roots,
                               const std::function<bool(const Node&)>& counts) {
    const std::vector<NodeId> order = graph.reachable(roots);
    std::vector<Degree> held(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
        const Node node = graph[order[i]];
        std::array<Degree, 3> degrees{};
        for (std::size_t k = 0; k < arity(node.op); ++k) degrees[k] = held[position(order, node.operands[k])];
        held[i] = arity(node.op) > 0 ? degree_of(node.op, degrees[0], degrees[1], degrees[2])
                  : counts(node)     ? Degree::affine
                                     : Degree::none;
    }
    std::vector<Degree> degrees;
    for (const NodeId root : roots) degrees.push_back(held[position(order, root)]);
    return degrees;
}

NodeId partial_derivative(Graph& graph, NodeId root, NodeId leaf) {
    const Node wanted = graph[leaf];
    const auto partials = gradients(graph, std::array{root}, [&](const Node& node) {
        return node.op == wanted.op && node.operands == wanted.operands ? std::optional<std::size_t>(0) : std::nullopt;
    });
    return partials[0].empty() ? zero : partials[0][0].derivative;
}

std::vector<std::vector<Partial>> gradients(Graph& graph, std::span<const NodeId> roots,
                                            const std::function<std::optional<std::size_t>(const Node&)>& input_of) {
    const std::vector<NodeId> order = graph.reachable(roots);
    std::vector<std::vector<Partial>> partials(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
        const Node node = graph[order[i]];
        if (node.degree == Degree::none) continue;
        if (arity(node.op) == 0) {
            if (const auto input = input_of(node)) partials[i].push_back({*input, one});
            continue;
        }
        // Merge the operands' lists, which are in order.
        std::array<std::span<const Partial>, 3> lists{};
        for (std::size_t k = 0; k < arity(node.op); ++k) lists[k] = partials[position(order, node.operands[k])];
        const auto next_input = [](std::span<const Partial> list) {
            return list.empty() ? ~std::size_t{0} : list[0].input;
        };
        while (!lists[0].empty() || !lists[1].empty() || !lists[2].empty()) {
            const std::size_t input = std::min({next_input(lists[0]), next_input(lists[1]), next_input(lists[2])});
            std::array<NodeId, 3> derivatives{};
            for (std::size_t k = 0; k < 3; ++k) {
                if (next_input(lists[k]) != input) continue;
                derivatives[k] = lists[k][0].derivative;
                lists[k] = lists[k].subspan(1);
            }
            graph.spend(2);
            const NodeId derivative = chain(graph, order[i], derivatives, Use::in_jacobian);
            if (derivative != zero) partials[i].push_back({input, derivative});
        }
    }
    std::vector<std::vector<Partial>> results;
    for (const NodeId root : roots) results.push_back(partials[position(order, root)]);
    return results;
}

}  // namespace bvplab

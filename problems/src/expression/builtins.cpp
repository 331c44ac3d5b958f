#include "expression/builtins.hpp"

#include <algorithm>
#include <array>
#include <numbers>

namespace bvplab {
namespace {

using Arguments = std::span<const NodeId>;

template <Op op>
NodeId unary(Graph& graph, Arguments a) {
    return graph.apply(op, a[0]);
}

template <Op op>
NodeId folded(Graph& graph, Arguments a) {
    NodeId result = a[0];
    for (const NodeId next : a.subspan(1)) result = graph.apply(op, result, next);
    return result;
}

template <Op op>
NodeId reciprocal_of(Graph& graph, Arguments a) {
    return graph.divide(Graph::one, graph.apply(op, a[0]));
}

template <Op op>
NodeId of_reciprocal(Graph& graph, Arguments a) {
    return graph.apply(op, graph.divide(Graph::one, a[0]));
}

NodeId log10(Graph& graph, Arguments a) { return graph.scale(std::numbers::log10e, graph.apply(Op::log, a[0])); }
NodeId log2(Graph& graph, Arguments a) { return graph.scale(std::numbers::log2e, graph.apply(Op::log, a[0])); }
NodeId hypot(Graph& graph, Arguments a) {
    return graph.apply(Op::sqrt, graph.add(graph.multiply(a[0], a[0]), graph.multiply(a[1], a[1])));
}
NodeId heaviside(Graph& graph, Arguments a) {
    return graph.scale(0.5, graph.add(Graph::one, graph.apply(Op::sign, a[0])));
}
NodeId ceil(Graph& graph, Arguments a) { return graph.negate(graph.apply(Op::floor, graph.negate(a[0]))); }
NodeId mod(Graph& graph, Arguments a) {
    return graph.subtract(a[0], graph.multiply(a[1], graph.apply(Op::floor, graph.divide(a[0], a[1]))));
}

constexpr std::size_t any = 1000;

constexpr auto builtins = std::to_array<Builtin>({
    {"sqrt", 1, 1, unary<Op::sqrt>},
    {"cbrt", 1, 1, unary<Op::cbrt>},
    {"exp", 1, 1, unary<Op::exp>},
    {"log", 1, 1, unary<Op::log>},
    {"ln", 1, 1, unary<Op::log>},
    {"log10", 1, 1, log10},
    {"log₁₀", 1, 1, log10},
    {"log2", 1, 1, log2},
    {"log₂", 1, 1, log2},
    {"sin", 1, 1, unary<Op::sin>},
    {"cos", 1, 1, unary<Op::cos>},
    {"tan", 1, 1, unary<Op::tan>},
    {"sec", 1, 1, reciprocal_of<Op::cos>},
    {"csc", 1, 1, reciprocal_of<Op::sin>},
    {"cosec", 1, 1, reciprocal_of<Op::sin>},
    {"cot", 1, 1, reciprocal_of<Op::tan>},
    {"asin", 1, 1, unary<Op::asin>},
    {"acos", 1, 1, unary<Op::acos>},
    {"atan", 1, 1, unary<Op::atan>},
    {"arcsin", 1, 1, unary<Op::asin>},
    {"arccos", 1, 1, unary<Op::acos>},
    {"arctan", 1, 1, unary<Op::atan>},
    {"asec", 1, 1, of_reciprocal<Op::acos>},
    {"acsc", 1, 1, of_reciprocal<Op::asin>},
    {"acot", 1, 1, of_reciprocal<Op::atan>},
    {"atan2", 2, 2, folded<Op::atan2>},
    {"sinh", 1, 1, unary<Op::sinh>},
    {"cosh", 1, 1, unary<Op::cosh>},
    {"tanh", 1, 1, unary<Op::tanh>},
    {"sech", 1, 1, unary<Op::sech>},
    {"csch", 1, 1, reciprocal_of<Op::sinh>},
    {"cosech", 1, 1, reciprocal_of<Op::sinh>},
    {"coth", 1, 1, reciprocal_of<Op::tanh>},
    {"asinh", 1, 1, unary<Op::asinh>},
    {"acosh", 1, 1, unary<Op::acosh>},
    {"atanh", 1, 1, unary<Op::atanh>},
    {"arcsinh", 1, 1, unary<Op::asinh>},
    {"arccosh", 1, 1, unary<Op::acosh>},
    {"arctanh", 1, 1, unary<Op::atanh>},
    {"arsinh", 1, 1, unary<Op::asinh>},
    {"arcosh", 1, 1, unary<Op::acosh>},
    {"artanh", 1, 1, unary<Op::atanh>},
    {"asech", 1, 1, of_reciprocal<Op::acosh>},
    {"acsch", 1, 1, of_reciprocal<Op::asinh>},
    {"acoth", 1, 1, of_reciprocal<Op::atanh>},
    {"abs", 1, 1, unary<Op::abs>},
    {"sign", 1, 1, unary<Op::sign>},
    {"sgn", 1, 1, unary<Op::sign>},
    {"heaviside", 1, 1, heaviside},
    {"floor", 1, 1, unary<Op::floor>},
    {"ceil", 1, 1, ceil},
    {"mod", 2, 2, mod},
    {"min", 2, any, folded<Op::min>},
    {"max", 2, any, folded<Op::max>},
    {"pow", 2, 2, folded<Op::power>},
    {"hypot", 2, 2, hypot},
    {"erf", 1, 1, unary<Op::erf>},
    {"erfc", 1, 1, unary<Op::erfc>},
    {"gamma", 1, 1, unary<Op::gamma>},
    {"airy_ai", 1, 1, unary<Op::airy_ai>},
    {"airy_bi", 1, 1, unary<Op::airy_bi>},
    {"besselj", 2, 2, folded<Op::besselj>},
    {"bessely", 2, 2, folded<Op::bessely>},
    {"besseli", 2, 2, folded<Op::besseli>},
    {"besselk", 2, 2, folded<Op::besselk>},
    {"if", 3, 3, nullptr},
    {"diff", 1, 3, nullptr},
    {"integral", 1, 3, nullptr},
    {"maximum", 1, 1, nullptr},
    {"minimum", 1, 1, nullptr},
    {"dirac", 1, 1, nullptr},
    {"δ", 1, 1, nullptr},
    {value_at_call, 2, 2, nullptr},
});

}  // namespace

const Builtin* find_builtin(std::string_view name) {
    const auto* found = std::ranges::find(builtins, name, &Builtin::name);
    return found == builtins.end() ? nullptr : found;
}

std::vector<std::string> builtin_names() {
    std::vector<std::string> names;
    for (const Builtin& builtin : builtins) {
        if (builtin.name != value_at_call) names.emplace_back(builtin.name);
    }
    return names;
}

}  // namespace bvplab

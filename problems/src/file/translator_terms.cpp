// The part of the Translator for derivatives, values at points, integrals and tables.
#include "file/translator.hpp"
#include "graph/features.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace bvplab {
namespace {

using Kind = Syntax::Kind;
constexpr std::size_t longest_name = 40;

struct JumpMet {};

std::string name_for(const Syntax& syntax) {
    const std::string text = to_text(syntax);
    return text.size() <= longest_name ? text : fmt::format("{:.30}...", text);
}

bool holds_state(Graph& graph, NodeId root, std::size_t least_derivative) {
    return std::ranges::any_of(graph.reachable(std::array{root}), [&](NodeId id) {
        return graph[id].op == Op::state && graph[id].operands[1] >= least_derivative;
    });
}

}  // namespace

void Translator::on_jump(NodeId node) {
    if (!keeps_brackets_) return;
    // A table is continuous, but the kinks of its derivative would be jumps in the equation.
    if ((*graph_)[node].op == Op::table ? holds_state(*graph_, differentiated_, 1)
                                        : interval_.empty() || !is_continuous(*graph_, node, interval_))
        throw JumpMet();
}

// NOLINTBEGIN(misc-no-recursion): limits::nesting bounds the depth
NodeId Translator::derivative(const Syntax& syntax) {
    const Syntax& operand = syntax.parts[0];
    const auto order = static_cast<std::size_t>(syntax.number);
    const bool needs_point = std::exchange(in_condition_, false);
    NodeId result = translate(operand);
    in_condition_ = needs_point;
    if (needs_point) throw ExpressionError(syntax.place, "in a condition a derivative takes a point, as in T'(0).");
    if (operand.kind == Kind::name && !source_->vocabulary.varying.contains(operand.text) &&
        (*graph_)[result].op != Op::state) {
        throw ExpressionError(syntax.place,
                              result == Graph::variable
                                  ? fmt::format("{} is the variable, so it cannot be a function too. Name another "
                                                "with a line such as variable = \"t\".",
                                                operand.text)
                                  : fmt::format("{} is a constant, so its derivative would be zero. A function is not "
                                                "listed under [parameters] or [unknowns].",
                                                operand.text));
    }
    if (const Node node = (*graph_)[result];
        node.op == Op::state && keeps_brackets_ && node.operands[0] < written_orders_.size())
        written_orders_[node.operands[0]] = std::max(written_orders_[node.operands[0]], node.operands[1] + order);
    for (const NodeId leaf : terms_.leaves_in(std::array{result}, false)) {
        if (terms_[leaf].kind == Term::Kind::dirac)
            throw ExpressionError(
                syntax.place, "a point source cannot be differentiated. State the jump that it makes as a condition.");
    }
    try {
        for (std::size_t i = 0; i < order; ++i)
            result = derivative_once(result, name_for(operand) + std::string(i, '\''));
    } catch (const GraphError& error) {
        throw ExpressionError(syntax.place, error.what());
    }
    return result;
}

/// What is differentiated stays continuous. So if its parts jump, it becomes a function of its own.
NodeId Translator::derivative_once(NodeId node, const std::string& name) try {
    differentiated_ = node;
    return differentiate_(node);
} catch (const JumpMet&) {
    if (!holds_state(*graph_, node, 0))
        throw GraphError(
            "this differentiates something that jumps, which would lose the jump. For a point source, write dirac(x - "
            "a).");
    return differentiate_(terms_.function_for(node, name, *entry_));
}

NodeId Translator::point_of(const Syntax& written) {
    const NodeId point = translate(written);
    const auto is_varying = [&](NodeId id) {
        return id == Graph::variable || (*graph_)[id].op == Op::state || (*graph_)[id].op == Op::term ||
               ((*graph_)[id].op == Op::unknown && !source_->eigenvalue.empty());
    };
    if (std::ranges::none_of(graph_->reachable(std::array{point}), is_varying) &&
        !std::isnan(graph_->value_of(point).value_or(0)))
        return point;
    throw ExpressionError(written.place,
                          "the point must be a constant or an unknown. For a product, write * before the bracket.");
}

NodeId Translator::add_term(const Syntax& syntax, Term term) {
    term.entry = entry_;
    term.place = syntax.place;
    term.text = name_for(syntax);
    return terms_.add(std::move(term));
}

NodeId Translator::along_interval(const Syntax& syntax) {
    const bool outer = std::exchange(in_condition_, false);
    const NodeId expression = translate(syntax);
    in_condition_ = outer;
    return expression;
}

NodeId Translator::value_at_point(const Syntax& syntax) {
    const NodeId expression = along_interval(syntax.parts[0]);
    if (graph_->value_of(expression) && !in_condition_ && syntax.parts[0].kind == Kind::name)
        throw ExpressionError(
            syntax.place,
            "this may be a product or a value at a point. Write * before the bracket, or leave the bracket out.");
    const Point point{point_of(syntax.parts[1]), syntax.text == "-" ? -1 : syntax.text == "+" ? 1 : 0};
    return add_term(syntax, {Term::Kind::value, expression, point});
}

NodeId Translator::integral(const Syntax& syntax) {
    if (interval_nodes_.empty()) throw ExpressionError(syntax.place, "an integral cannot stand here.");
    const NodeId integrand = along_interval(syntax.parts[0]);
    if (syntax.parts.size() == 1)
        return add_term(syntax, {Term::Kind::integral, integrand, {interval_nodes_.front()}, {interval_nodes_.back()}});
    for (const std::size_t running : {2, 1}) {
        if (translate(syntax.parts[running]) != Graph::variable) continue;
        const NodeId function =
            terms_.running_integral(integrand, {point_of(syntax.parts[3 - running])}, name_for(syntax), *entry_);
        return running == 2 ? function : graph_->negate(function);
    }
    return add_term(syntax,
                    {Term::Kind::integral, integrand, {point_of(syntax.parts[1])}, {point_of(syntax.parts[2])}});
}

NodeId Translator::table(const Syntax& syntax) {
    const auto found = std::ranges::find(source_->tables, syntax.text, &Table::name);
    const NodeId argument = translate(syntax.parts[0]);
    if (const auto value = graph_->value_of(argument);
        value && found->refuses_outside && (*value < found->least() || *value > found->most()))
        throw ExpressionError(syntax.place, fmt::format("{:g} lies outside {}.", *value, found->range_and_advice()));
    return graph_->apply(Op::table, tables_[found - source_->tables.begin()], argument);
}
// NOLINTEND(misc-no-recursion)

}  // namespace bvplab

#include "posed/draft.hpp"

#include "graph/program.hpp"

#include <fmt/format.h>

#include <cmath>

namespace bvplab {
namespace {

/// a = b = c is two conditions.
void translate_condition(Draft& draft, const FileEntry& entry) {
    const std::vector<Syntax>& sides = entry.syntax.parts;
    const NodeId last = draft.translator->condition(entry, sides.back());
    if (entry.syntax.kind == Syntax::Kind::statement) {
        if (draft.graph()[last].op != Op::term || draft.graph()[draft.terms()[last].expression].op != Op::state)
            throw entry.marked_error("this can be said of a function or one of its derivatives only.");
        return (entry.syntax.text == "jumps" ? draft.jumps : draft.finite).push_back(last);
    }
    for (std::size_t i = 0; i + 1 < sides.size(); ++i)
        draft.conditions.push_back(
            {draft.graph().subtract(draft.translator->condition(entry, sides[i]), last), &entry});
}

}  // namespace

double Draft::at_start(NodeId node) const {
    const auto start = [&](NodeId leaf) {
        return graph().constant(model->shape.unknowns[graph()[leaf].operands[0]].start);
    };
    return graph().value_of(graph().substitute(std::array{node}, start)[0]).value_or(NAN);
}

double Draft::generic_value(NodeId node, double x) const {
    std::vector<NodeId> leaves;
    std::vector<double> values;
    for (const NodeId id : graph().reachable(std::array{node})) {
        const Node leaf = graph()[id];
        if (arity(leaf.op) > 0 || leaf.op == Op::constant || leaf.op == Op::sought) continue;
        const double start = leaf.op == Op::unknown ? model->shape.unknowns[leaf.operands[0]].start : 0;
        leaves.push_back(id);
        values.push_back(id == Graph::variable ? x
                         : start != 0          ? start
                                               : 0.618 + 0.1 * std::sin(1 + 3 * leaf.operands[0] + leaf.operands[1]));
    }
    double value = NAN;
    Program(graph(), leaves, std::array{node}).run(values, {&value, 1});
    return value;
}

std::optional<NodeId> Draft::along_guess(NodeId node) const {
    TotalDerivative differentiate(graph());
    bool is_known = true;
    const NodeId result = graph().substitute(std::array{node}, [&](NodeId id) {
        const Node leaf = graph()[id];
        if (leaf.op == Op::unknown) return graph().constant(model->shape.unknowns[leaf.operands[0]].start);
        if (id == Graph::variable) return id;
        std::optional<NodeId> form = leaf.op == Op::state && leaf.operands[0] < model->guess.size()
                                         ? model->guess[leaf.operands[0]]
                                         : std::nullopt;
        for (std::size_t d = 0; form && d < leaf.operands[1]; ++d) form = differentiate(*form);
        is_known = is_known && form;
        return form.value_or(id);
    })[0];
    return is_known ? std::optional(result) : std::nullopt;
}

NodeId Draft::add_constant(const std::string& name, double start, const FileEntry& entry) const {
    if (!source->eigenvalue.empty()) return terms().constant_function(name, entry);
    model->shape.unknowns.push_back({name, start});
    return graph().leaf(Op::unknown, model->shape.unknowns.size() - 1);
}

void translate_all(Draft& draft) {
    Translator& translator = *draft.translator;
    for (const FileEntry& equation : draft.source->equations) {
        draft.model->residuals.push_back(translator.equation(equation));
        draft.equations.push_back(&equation);
    }
    for (const FileEntry& definition : draft.source->definitions) translator.named(definition.key);
    for (const FileEntry& entry : draft.source->conditions) translate_condition(draft, entry);
    for (const FileEntry& output : draft.source->outputs) {
        draft.outputs.push_back(translator.expression(output));
        translator.declare(output.key, draft.outputs.back());
    }
}

}  // namespace bvplab

#include "file/translator.hpp"

#include "expression/builtins.hpp"
#include "file/function_names.hpp"
#include "file/name_advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace bvplab {

using Kind = Syntax::Kind;

Translator::Translator(const Source& source, const std::vector<std::string>& functions, Graph& graph)
    : source_(&source),
      graph_(&graph),
      terms_(graph, functions),
      differentiate_(graph, [this](NodeId node) { on_jump(node); }),
      written_orders_(functions.size()) {
    declare(source.vocabulary.variable, Graph::variable);
    for (const auto* entries : {&source.parameters, &source.definitions}) {
        for (const FileEntry& entry : *entries) names_[entry.key].entry = &entry;
    }
    for (std::size_t i = 0; i < functions.size(); ++i) declare(functions[i], graph.leaf(Op::state, i));
    for (std::size_t i = 0; i < source.unknowns.size(); ++i)
        declare(source.unknowns[i].key, graph.leaf(Op::unknown, i));
    if (!source.eigenvalue.empty()) declare(source.eigenvalue, graph.leaf(Op::unknown, 0));
    declare("pi", graph.constant(std::numbers::pi));
    declare("π", graph.constant(std::numbers::pi));
    declare("e", graph.constant(std::numbers::e));
    declare("inf", graph.constant(HUGE_VAL));
    for (const Table& table : source.tables) tables_.push_back(graph.add_table(table.curve));
}

void Translator::declare(const std::string& name, NodeId node) { names_.emplace(name, Name{nullptr, node}); }

std::string Translator::leaf_name(NodeId leaf) const {
    const Node node = (*graph_)[leaf];
    if (node.op == Op::state) return terms_.function_names()[node.operands[0]] + std::string(node.operands[1], '\'');
    if (node.op == Op::term) return terms_[leaf].text;
    if (node.op != Op::unknown) return source_->vocabulary.variable;
    return source_->eigenvalue.empty() ? source_->unknowns[node.operands[0]].key : source_->eigenvalue;
}

NodeId Translator::named(const std::string& name) {
    Name& wanted = names_.at(name);
    resolve(wanted);
    return *wanted.node;
}

/// Depth first with a stack of its own, since a chain of definitions may be as long as the file.
void Translator::resolve(Name& wanted) {
    struct Frame {
        Name* name;
        std::vector<const Syntax*> needs;
    };
    std::vector<Frame> stack;
    const auto enter = [&](Name& name) {
        name.is_pending = true;
        stack.push_back({&name, names_in(name.entry->syntax)});
    };
    if (!wanted.node) enter(wanted);
    while (!stack.empty()) {
        Name& current = *stack.back().name;
        if (stack.back().needs.empty()) {
            entry_ = current.entry;
            in_condition_ = false;
            current.node = current.entry->blame([&] { return translate(current.entry->syntax); });
            stack.pop_back();
            continue;
        }
        const Syntax& needed = *stack.back().needs.back();
        stack.back().needs.pop_back();
        const auto found = names_.find(needed.text);
        if (found == names_.end() || found->second.node) continue;
        if (found->second.is_pending) {
            std::string circle;
            for (auto frame = std::ranges::find(stack, &found->second, &Frame::name); frame != stack.end(); ++frame) {
                if (circle.size() < 200) circle += frame->name->entry->key + " needs ";
            }
            throw current.entry->error(needed.place,
                                       fmt::format("these names go round in a circle: {}{}.", circle, needed.text));
        }
        enter(found->second);
    }
}

void Translator::set_interval(std::vector<NodeId> points, std::vector<double> starts) {
    interval_nodes_ = std::move(points);
    interval_ = std::move(starts);
}

NodeId Translator::translate_in(const FileEntry& entry, const Syntax& syntax, bool is_condition) {
    for (const Syntax* name : names_in(syntax)) {
        if (const auto found = names_.find(name->text); found != names_.end()) resolve(found->second);
    }
    entry_ = &entry;
    in_condition_ = is_condition;
    return entry.blame([&] { return translate(syntax); });
}

NodeId Translator::part(const FileEntry& entry, const Syntax& syntax) { return translate_in(entry, syntax, false); }
NodeId Translator::condition(const FileEntry& entry, const Syntax& syntax) { return translate_in(entry, syntax, true); }

NodeId Translator::equation(const FileEntry& entry) {
    keeps_brackets_ = true;
    const NodeId residual = expression(entry);
    keeps_brackets_ = false;
    return residual;
}

NodeId Translator::point(const FileEntry& entry, const Syntax& syntax) {
    part(entry, syntax);
    return entry.blame([&] { return point_of(syntax); });
}

double Translator::number(const FileEntry& entry, const Syntax& syntax) {
    const NodeId node = part(entry, syntax);
    const auto value = graph_->value_of(node);
    if (value && std::isfinite(*value)) return *value;
    if (value)
        throw entry.error(syntax.place, fmt::format("the value of {} is {}, not a finite number.", entry.key, *value));
    const std::vector<NodeId> parts = graph_->reachable(std::array{node});
    const auto leaf = std::ranges::find_if(parts, [&](NodeId id) { return !graph_->value_of(id); });
    throw entry.error(syntax.place, fmt::format("{} must be a constant, but depends on {}. What varies belongs under "
                                                "[definitions].",
                                                entry.key, leaf_name(*leaf)));
}

NodeId Translator::look_up(const Syntax& name) {
    const auto found = names_.find(name.text);
    if (found != names_.end()) return *found->second.node;
    std::vector<std::string> known;
    for (const auto& [other, meaning] : names_) known.push_back(other);
    std::ranges::sort(known);
    throw ExpressionError(name.place, fmt::format("unknown name \"{}\".{}", name.text,
                                                  advice_on_unknown(name.text, known, source_->vocabulary.variable)));
}

// NOLINTBEGIN(misc-no-recursion): limits::nesting bounds the depth
NodeId Translator::translate(const Syntax& syntax) {
    switch (syntax.kind) {
        case Kind::number: return graph_->constant(syntax.number);
        case Kind::name: return look_up(syntax);
        case Kind::sum: return sum(syntax);
        case Kind::product: return product(syntax);
        case Kind::negation: return graph_->negate(translate(syntax.parts[0]));
        case Kind::derivative: return derivative(syntax);
        case Kind::call: return call(syntax);
        case Kind::comparison: return graph_->apply(Op::select, comparison(syntax), Graph::one, Graph::zero);
        case Kind::table: return table(syntax);
        case Kind::statement: return translate(syntax.parts[0]);
        case Kind::at_point: return value_at_point(syntax);
        case Kind::power:
        case Kind::equation: break;
    }
    const NodeId first = translate(syntax.parts[0]);
    return graph_->apply(syntax.kind == Kind::power ? Op::power : Op::subtract, first, translate(syntax.parts[1]));
}

/// Long sums are added in groups, so that no term's derivative passes through all the others.
NodeId Translator::sum(const Syntax& syntax) {
    std::vector<NodeId> terms;
    for (std::size_t i = 0; i < syntax.parts.size(); ++i) {
        const NodeId term = translate(syntax.parts[i]);
        if (i % 8 == 0) terms.push_back(Graph::zero);
        terms.back() = graph_->apply(syntax.text[i] == '+' ? Op::add : Op::subtract, terms.back(), term);
    }
    for (std::size_t step = 1; step < terms.size(); step *= 2) {
        for (std::size_t i = 0; i + step < terms.size(); i += 2 * step)
            terms[i] = graph_->add(terms[i], terms[i + step]);
    }
    return terms[0];
}

NodeId Translator::product(const Syntax& syntax) {
    NodeId result = Graph::one;
    NodeId previous = Graph::one;
    // Where a comparison that is a factor fails, the others need have no value.
    NodeId all_hold = Graph::one;
    for (std::size_t i = 0; i < syntax.parts.size(); ++i) {
        const Syntax& written = syntax.parts[i];
        if (written.kind == Kind::comparison && syntax.text[i] != '/') {
            all_hold = graph_->multiply(all_hold, comparison(written));
            previous = Graph::one;
            continue;
        }
        const NodeId factor = translate(written);
        if (syntax.text[i] == '(') {
            // y(1 - y) is a product. y(0), y(x - 1), k(T) and k(T - T0) with k a function of T could be calls.
            const Node head = (*graph_)[previous];
            const bool could_take_states = head.degree != Degree::none && syntax.parts[i - 1].kind == Kind::name &&
                                           names_.at(syntax.parts[i - 1].text).entry != nullptr;
            const bool is_atom = written.kind == Kind::name || written.kind == Kind::number;
            const bool is_point = (*graph_)[factor].degree == Degree::none && !graph_->value_of(previous);
            if (could_take_states || is_atom || is_point) {
                throw ExpressionError({syntax.parts[i - 1].place.begin, written.place.end},
                                      "this may be a product, or a value at a point that is not a constant. Write * "
                                      "before the bracket, or leave the bracket out.");
            }
        }
        result = graph_->apply(syntax.text[i] == '/' ? Op::divide : Op::multiply, result, factor);
        previous = factor;
    }
    return graph_->apply(Op::select, all_hold, result, Graph::zero);
}

NodeId Translator::call(const Syntax& syntax) {
    if (syntax.text == "integral") return integral(syntax);
    if (syntax.text == "maximum" || syntax.text == "minimum")
        return add_term(syntax, {syntax.text == "maximum" ? Term::Kind::maximum : Term::Kind::minimum,
                                 along_interval(syntax.parts[0])});
    if (syntax.text == "dirac" || syntax.text == "δ")
        return add_term(syntax, {Term::Kind::dirac, translate(syntax.parts[0])});
    std::vector<NodeId> arguments;
    for (const Syntax& argument : syntax.parts) {
        const bool is_test = arguments.empty() && syntax.text == "if" && argument.kind == Kind::comparison;
        arguments.push_back(is_test ? comparison(argument) : translate(argument));
    }
    if (syntax.text == "if") return graph_->apply(Op::select, arguments[0], arguments[1], arguments[2]);
    return find_builtin(syntax.text)->build(*graph_, arguments);
}

NodeId Translator::comparison(const Syntax& syntax) {
    NodeId all = Graph::one;
    NodeId left = translate(syntax.parts[0]);
    for (std::size_t i = 1; i < syntax.parts.size(); ++i) {
        const NodeId right = translate(syntax.parts[i]);
        const char relation = syntax.text[i - 1];
        const Op op = relation == '<' || relation == '>' ? Op::less : Op::less_equal;
        const bool ascends = relation == '<' || relation == '[';
        all = graph_->multiply(all, graph_->apply(op, ascends ? left : right, ascends ? right : left));
        left = right;
    }
    return all;
}

// NOLINTEND(misc-no-recursion)

}  // namespace bvplab

// What a file says of its solution: [guess], [exact], [reference], and a manufactured solution.
#include "file/model.hpp"
#include "graph/program.hpp"

#include <bvplab/internal/posed.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace bvplab {
namespace {

/// Expressions for some functions and unknowns, which may use each other.
struct ClosedForms {
    std::vector<std::optional<NodeId>> functions, unknowns;
};

template <class Named>
std::optional<std::size_t> index_of(const std::vector<Named>& all, const std::string& name) {
    const auto found = std::ranges::find(all, name, &Named::name);
    return found == all.end() ? std::nullopt : std::optional<std::size_t>(found - all.begin());
}

InputError not_a_function(const FileEntry& entry, const std::string& name, const Model& model, bool takes_unknowns) {
    std::vector<std::string> names;
    for (const Function& function : model.shape.functions) names.push_back(function.name);
    for (const Unknown& unknown : model.shape.unknowns) {
        if (!takes_unknowns && unknown.name == name) {
            return entry.error(
                fmt::format("{} takes no guess here: an unknown starts from its value under [unknowns].", name));
        }
        names.push_back(unknown.name);
    }
    return entry.error(fmt::format("{} is not a function{} of this problem.{}", name,
                                   takes_unknowns ? " or an unknown" : "", did_you_mean(name, names)));
}

/// Puts the forms into each other until only the variable is left.
void close_forms(const std::vector<FileEntry>& entries, Translator& translator, Model& model, ClosedForms& forms,
                 const std::vector<std::optional<NodeId>*>& places) {
    Graph& graph = model.graph;
    TotalDerivative differentiate(graph);
    const auto replace = [&](NodeId leaf) {
        const Node node = graph[leaf];
        if (leaf == Graph::variable || node.op == Op::term ||
            (node.op == Op::state && node.operands[0] >= forms.functions.size()))
            return leaf;
        std::optional<NodeId> form = (node.op == Op::state ? forms.functions : forms.unknowns)[node.operands[0]];
        if (!form || graph[*form].degree != Degree::none) return leaf;
        for (std::size_t d = 0; d < node.operands[1]; ++d) form = differentiate(*form);
        return *form;
    };
    for (bool has_changed = true; std::exchange(has_changed, false);) {
        for (std::size_t i = 0; i < entries.size(); ++i) {
            std::optional<NodeId>& form = *places[i];
            if (graph[*form].degree == Degree::none) continue;
            const NodeId next = entries[i].blame([&] { return graph.substitute(std::array{*form}, replace)[0]; });
            has_changed |= std::exchange(form, next) != next;
        }
    }
    for (std::size_t i = 0; i < entries.size(); ++i) {
        for (const NodeId id : graph.reachable(std::array{**places[i]})) {
            if (graph[id].op != Op::state && graph[id].op != Op::unknown && graph[id].op != Op::term) continue;
            throw entries[i].marked_error(fmt::format("this must be an expression in {}, but it depends on {}.",
                                                      model.shape.variable, translator.leaf_name(id)));
        }
    }
}

ClosedForms read_forms(const std::vector<FileEntry>& entries, Translator& translator, Model& model,
                       bool takes_unknowns) {
    ClosedForms forms{std::vector<std::optional<NodeId>>(model.shape.functions.size()), {}};
    for (const Unknown& unknown : model.shape.unknowns) {
        forms.unknowns.push_back(takes_unknowns ? std::nullopt : std::optional(model.graph.constant(unknown.start)));
    }
    std::vector<std::optional<NodeId>*> places;
    for (const FileEntry& entry : entries) {
        const auto function = index_of(model.shape.functions, entry.key);
        const auto unknown = takes_unknowns ? index_of(model.shape.unknowns, entry.key) : std::nullopt;
        if (!function && !unknown) throw not_a_function(entry, entry.key, model, takes_unknowns);
        places.push_back(function ? &forms.functions[*function] : &forms.unknowns[*unknown]);
        *places.back() = translator.expression(entry);
        if (unknown && model.graph[**places.back()].has_variable) throw entry.marked_error("an unknown is a constant.");
    }
    close_forms(entries, translator, model, forms, places);
    return forms;
}

void read_exact_eigenvalue(const Source& source, Translator& translator, Model& model) {
    Graph& graph = model.graph;
    const NodeId number = graph.leaf(Op::point_value, model.point_values.size());
    translator.declare("n", number);
    for (const FileEntry& entry : source.exact) {
        const NodeId form = translator.expression(entry);
        if (index_of(model.shape.functions, entry.key)) continue;
        if (entry.key != source.eigenvalue) throw not_a_function(entry, entry.key, model, true);
        const NodeId first =
            graph.substitute(std::array{form}, [&](NodeId leaf) { return leaf == number ? Graph::one : leaf; })[0];
        if (!graph.value_of(first) || first == form) {
            throw entry.marked_error(
                "this must be an expression in n, the number of the eigenvalue, and in parameters "
                "other than n.");
        }
        model.notes.exact_eigenvalue = [program = Program(graph, std::array{number}, std::array{form})](std::size_t n) {
            double value = 0;
            program.run(std::array{static_cast<double>(n)}, {&value, 1});
            return value;
        };
    }
}

/// False unless it names an output or an algebraic function.
bool read_reference_output(const Source& source, const FileEntry& key, double value, Translator& translator,
                           Model& model) {
    const Syntax& written = key.syntax.parts[0];
    const bool has_point = written.kind == Syntax::Kind::at_point;
    const Syntax& name = has_point ? written.parts[0] : written;
    const auto is_among = [&](const std::vector<FileEntry>& entries) {
        return std::ranges::count(entries, name.text, &FileEntry::key) > 0;
    };
    if (name.kind != Syntax::Kind::name || (!is_among(source.outputs) && !is_among(source.algebraic))) return false;
    const double x = has_point ? model.graph.value_of(translator.point(key, written.parts[1])).value_or(NAN) : 0;
    model.notes.reference_outputs.push_back({name.text, x, value});
    return true;
}

void read_reference(const FileEntry& key, double value, Translator& translator, Model& model, std::size_t functions,
                    bool is_eigenproblem) {
    const Syntax& written = key.syntax.parts[0];
    const bool has_point = written.kind == Syntax::Kind::at_point;
    const Syntax& head = has_point ? written.parts[0] : written;
    const Syntax& name = head.kind == Syntax::Kind::derivative ? head.parts[0] : head;
    auto function = index_of(model.shape.functions, name.text);
    if (function >= functions) function.reset();
    const auto unknown = index_of(model.shape.unknowns, name.text);
    if (name.kind == Syntax::Kind::name && !function && !unknown) throw not_a_function(key, name.text, model, true);
    const bool needs_point = function || is_eigenproblem;
    if (name.kind != Syntax::Kind::name || has_point != needs_point || (unknown && &name != &head)) {
        throw key.marked_error("a reference value is named like \"T(5)\", \"T'(0)\", \"lambda(3)\" or an unknown.");
    }
    const double x = has_point ? model.graph.value_of(translator.point(key, written.parts[1])).value_or(NAN) : 0;
    if (std::isnan(x)) throw key.marked_error("the point of a reference value must be a constant.");
    // An unknown end may come to lie anywhere.
    const std::array interval{model.graph.value_of(translator.interval().front()).value_or(-HUGE_VAL),
                              model.graph.value_of(translator.interval().back()).value_or(HUGE_VAL)};
    if (function) {
        const auto [first, last] = finite_part(model.shape.interval);
        const double slack = 1e-15 * std::max(std::abs(first), std::abs(last));
        if (x < interval.front() - slack || x > interval.back() + slack) {
            throw key.marked_error(fmt::format("the point {} lies outside the interval.", x));
        }
        model.notes.reference_values.push_back({*function, static_cast<std::size_t>(head.number),
                                                std::clamp(x, interval.front(), interval.back()), value});
        return;
    }
    if (has_point && (x < 1 || x > 1e9 || x != std::floor(x)))
        throw key.marked_error("eigenvalues count from 1 upward.");
    model.notes.reference_constants[has_point ? static_cast<std::size_t>(x) : *unknown] = value;
}

}  // namespace

/// u^(m) = f + (defect of the given solution), and g = g(given solution). The unknowns keep their starting values.
void manufacture(const Source& source, Translator& translator, Model& model) {
    if (!source.eigenvalue.empty())
        throw source.manufactured[0].error("an eigenproblem takes no manufactured solution.");
    model.exact = read_forms(source.manufactured, translator, model, false).functions;
    std::vector<NodeId> functions;
    for (std::size_t i = 0; i < model.exact.size(); ++i) {
        if (!model.exact[i])
            throw source.manufactured[0].error(model.shape.functions[i].name + " needs an expression too.");
        functions.push_back(*model.exact[i]);
    }
    std::vector<double> unknowns;
    for (const Unknown& unknown : model.shape.unknowns) {
        model.notes.exact_unknowns[unknowns.size()] = unknown.start;
        unknowns.push_back(unknown.start);
    }
    const Substituted sources = substitute_solution(model, functions, unknowns);
    for (std::size_t i = 0; i < model.f.size(); ++i) model.f[i] = model.graph.add(model.f[i], sources.defects[i]);
    for (std::size_t i = 0; i < model.g.size(); ++i)
        model.g[i] = model.graph.subtract(model.g[i], sources.conditions[i]);
    model.residuals.clear();
    // A nonlinear problem may have other solutions too, and the guess picks this one.
    model.guess = model.exact;
}

void read_guess(const Source& source, Translator& translator, Model& model) {
    model.guess = read_forms(source.guess, translator, model, false).functions;
}

void read_known_answers(const Source& source, Translator& translator, Model& model, std::size_t functions) {
    model.exact.resize(model.shape.functions.size());
    if (!source.manufactured.empty()) return;
    if (!source.eigenvalue.empty()) {
        read_exact_eigenvalue(source, translator, model);
    } else {
        const ClosedForms forms = read_forms(source.exact, translator, model, true);
        model.exact = forms.functions;
        for (std::size_t i = 0; i < forms.unknowns.size(); ++i) {
            if (forms.unknowns[i])
                model.notes.exact_unknowns[i] = model.graph.value_of(*forms.unknowns[i]).value_or(NAN);
        }
    }
    for (std::size_t i = 0; i < source.reference_keys.size(); ++i) {
        const FileEntry& value = source.reference_values[i];
        const double number = translator.number(value, value.syntax);
        if (!read_reference_output(source, source.reference_keys[i], number, translator, model))
            read_reference(source.reference_keys[i], number, translator, model, functions, !source.eigenvalue.empty());
    }
}

}  // namespace bvplab

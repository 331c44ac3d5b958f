#include "file/reader.hpp"

#include "file/function_names.hpp"
#include "limits.hpp"
#include "posed/posed_file.hpp"
#include "posed/standard_form.hpp"

#include <bvplab/internal/document.hpp>
#include <bvplab/internal/posed.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

constexpr std::size_t most_formulas = 2000;

/// To six digits, for showing.
Syntax rounded(double value) {
    Syntax size{Syntax::Kind::number, {}, parse_number(fmt::format("{:g}", std::abs(value))).value_or(0)};
    if (value >= 0) return size;
    Syntax negation{Syntax::Kind::negation};
    negation.parts.push_back(std::move(size));
    return negation;
}

void read_interval(const Draft& draft) {
    const Source& source = *draft.source;
    std::vector<double>& interval = draft.model->shape.interval;
    std::vector<NodeId> points;
    for (const FileEntry& entry : source.interval) {
        interval.push_back(draft.at_start(points.emplace_back(draft.translator->point(entry, entry.syntax))));
        if (std::isinf(interval.back()) && entry.text.find_first_of("0123456789/") != std::string::npos)
            throw entry.marked_error("this value of interval is not finite. For an infinite end, write \"inf\".");
        if (interval.size() > 1 && !(interval.back() > interval[interval.size() - 2])) {
            throw entry.marked_error(fmt::format("the values of interval must increase, but {} follows {}.",
                                                 interval.back(), interval[interval.size() - 2]));
        }
    }
    const FileEntry& first = source.interval[0];
    if (interval.size() < 2) throw first.error("interval needs both ends, as in interval = [0, 1].");
    if (interval.size() > limits::breakpoints) {
        throw first.error(fmt::format("interval has more points than the limit of {}.", limits::breakpoints));
    }
    const double length = interval.back() - interval.front();
    if (!std::isinf(interval.front()) && !std::isinf(interval.back()) &&
        !(length > 1e-12 * std::abs(interval.back()) && length > 1e-100 && length < 1e100)) {
        throw first.error("the interval is too short or too long for double precision; shift or rescale the variable.");
    }
    for (const std::size_t i : {std::size_t{0}, interval.size() - 1}) {
        draft.model->notes.ends.at(i == 0 ? 0 : 1) = !draft.graph().value_of(points[i])
                                                         ? to_text(source.interval[i].syntax)
                                                     : std::isinf(interval[i]) ? (i == 0 ? "-∞" : "∞")
                                                                               : fmt::format("{:g}", interval[i]);
    }
    draft.translator->set_interval(std::move(points), interval);
}

std::vector<Formula> formulas(const std::vector<FileEntry>& entries, bool are_named) {
    constexpr std::size_t longest = 2000;
    std::vector<Formula> all;
    for (const FileEntry& entry : entries) {
        if (entry.text.size() > longest || all.size() == most_formulas) continue;
        all.push_back({to_text(entry.syntax), to_mathml(entry.syntax)});
        if (!are_named) continue;
        all.back().text.insert(0, entry.key + " = ");
        all.back().mathml.insert(0, to_mathml({Syntax::Kind::name, {}, 0, entry.key}) + "<mo>=</mo>");
    }
    return all;
}

void add_notes(const Source& source, Model& model) {
    model.notes.heading = source.heading;
    model.notes.equations = formulas(source.equations, false);
    model.notes.definitions = formulas(source.definitions, true);
    for (const Parameter& parameter : model.shape.parameters) {
        Syntax sides{Syntax::Kind::equation};
        sides.parts.push_back({Syntax::Kind::name, {}, 0, parameter.name});
        sides.parts.push_back(rounded(parameter.value));
        if (model.notes.parameters.size() < most_formulas)
            model.notes.parameters.push_back({to_text(sides), to_mathml(sides)});
    }
    model.notes.conditions = formulas(source.conditions, false);
    for (const Table& table : source.tables) {
        if (!table.file.empty()) model.notes.data_files.push_back(table.file);
    }
}

void read_names(const Draft& draft, const std::vector<std::string>& functions) {
    const Source& source = *draft.source;
    ProblemShape& shape = draft.model->shape;
    shape.variable = source.vocabulary.variable;
    for (const std::string& name : functions) shape.functions.push_back({name, 0});
    for (const FileEntry& parameter : source.parameters) {
        const std::optional<double> value = draft.graph().value_of(draft.translator->named(parameter.key));
        shape.parameters.push_back({parameter.key, value && std::isfinite(*value)
                                                       ? *value
                                                       : draft.translator->number(parameter, parameter.syntax)});
    }
    for (const FileEntry& unknown : source.unknowns)
        shape.unknowns.push_back({unknown.key, draft.translator->number(unknown, unknown.syntax)});
    if (!source.eigenvalue.empty()) shape.unknowns.push_back({source.eigenvalue, 0});
}

void manufacture_if_asked(const Draft& draft, const Layout& layout) {
    if (draft.source->manufactured.empty()) return;
    const ProblemShape& shape = draft.model->shape;
    if (layout.has_seams() || layout.has_unknown_points() ||
        draft.terms().function_names().size() > draft.differential_functions || !draft.added_conditions.empty() ||
        !draft.finite.empty() || std::isinf(shape.interval.back() - shape.interval.front())) {
        throw draft.source->manufactured[0].error(
            "a manufactured solution needs a fixed, finite interval, and a problem without integrals, jumps, layers, "
            "algebraic functions or \"finite\".");
    }
    manufacture(*draft.source, *draft.translator, *draft.model);
}

double value_of_text(const std::string& expression, std::span<const Parameter> parameters, bool may_be_infinite) {
    Source source;
    source.vocabulary.variable = "the variable";  // No name can be this, so that x is unknown
    for (const Parameter& parameter : parameters) source.vocabulary.constants.insert(parameter.name);
    Graph graph;
    FileEntry entry{"\"" + expression + "\"", "this", expression};
    entry.syntax = entry.blame([&] { return parse_expression(expression, source.vocabulary, Context::expression); });
    Translator translator(source, {}, graph);
    for (const Parameter& parameter : parameters) translator.define(parameter.name, graph.constant(parameter.value));
    return may_be_infinite ? graph.value_of(translator.point(entry, entry.syntax)).value_or(NAN)
                           : translator.number(entry, entry.syntax);
}

}  // namespace

std::vector<std::string> own_functions(const Source& source) {
    std::vector<std::string> functions = function_names(source);
    if (functions.empty() && source.equations[0].text.find('^') != std::string::npos &&
        source.equations[0].text.find('\'') == std::string::npos) {
        throw source.equations[0].marked_error(
            "no function is differentiated. Write y'' or d2y/dx2; y^(2) is a power.");
    }
    for (const FileEntry& entry : source.algebraic) functions.push_back(entry.key);
    for (const FileEntry& output : source.outputs) {
        if (std::ranges::count(functions, output.key) > 0 || source.vocabulary.unknowns.contains(output.key) ||
            output.key == source.vocabulary.variable)
            throw output.error(
                fmt::format("{} is part of every result already. Give the output another name.", output.key));
    }
    return functions;
}

std::unique_ptr<Problem> problem_of(const Source& source, const std::optional<Variation>& variation) try {
    Model model;
    const std::vector<std::string> functions = own_functions(source);
    Translator translator(source, functions, model.graph);
    Draft draft{&source, &translator, &model, functions.size() - source.algebraic.size()};
    if (variation && variation->changed)
        translator.define(variation->changed->name, model.graph.constant(variation->changed->value));
    read_names(draft, functions);
    read_interval(draft);
    translate_all(draft);
    read_guess(source, translator, model);
    add_auxiliaries(draft);
    solve_equations(draft);
    read_diffusion(model);

    Lowering lowering(draft);
    Layout layout(draft);
    const std::vector<Jump> jumps = find_jumps(draft, lowering, layout);
    // In an eigenproblem the size of each jump is a function that is constant.
    while (model.shape.functions.size() < translator.terms().function_names().size())
        model.shape.functions.push_back({translator.terms().function_names()[model.shape.functions.size()], 1});
    model.count_states();
    layout.close();
    read_conditions(draft, lowering, layout, jumps);
    read_known_answers(source, translator, model, draft.differential_functions);
    if (!variation) add_notes(source, model);

    std::optional<MapBack> map;
    if (needs_map_back(draft, layout)) map.emplace(draft, lowering, layout);
    model.can_check_exact =
        !map && draft.finite.empty() && std::isfinite(model.shape.interval.back() - model.shape.interval.front());
    put_in_standard_form(draft, lowering, layout, jumps);
    if (map) model.exact.assign(model.shape.functions.size(), std::nullopt);
    manufacture_if_asked(draft, layout);
    if (map && !source.manufactured.empty()) map->take_exact(model);
    if (!source.eigenvalue.empty()) read_eigenvalue(source, model);
    if (variation && variation->inspect) variation->inspect(model);
    ProblemNotes notes = map ? model.notes : ProblemNotes();
    std::unique_ptr<Problem> standard =
        source.eigenvalue.empty() ? compile(std::move(model)) : compile_eigenproblem(source, std::move(model));
    return map ? posed_file(std::move(*map), std::move(notes), std::move(standard)) : std::move(standard);
} catch (const GraphError& error) {
    throw source.equations[0].error(error.what());
}

std::unique_ptr<Problem> read_problem(std::string_view contents, const std::string& origin,
                                      const ReadOptions& options) {
    return problem_of(read_source(contents, origin, options));
}

std::unique_ptr<Problem> parse_problem(std::string_view contents, const std::vector<Setting>& settings) {
    return read_problem(contents, "problem", {settings});
}

std::unique_ptr<Problem> load_problem(const std::string& file_or_name, const std::vector<Setting>& settings) {
    const std::string file = find_problem_file(file_or_name);
    return read_problem(read_input_file(file), file, {settings});
}

double constant_value(const std::string& expression, std::span<const Parameter> parameters) {
    return value_of_text(expression, parameters, false);
}

double point_value(const std::string& expression) { return value_of_text(expression, {}, true); }

}  // namespace bvplab

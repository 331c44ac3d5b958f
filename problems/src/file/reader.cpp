#include "file/function_names.hpp"
#include "file/model.hpp"
#include "limits.hpp"

#include <bvplab/internal/document.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <cmath>

namespace bvplab {
namespace {

constexpr std::size_t most_formulas = 2000;

/// To six digits, for showing.
Syntax rounded(double value) {
    const Syntax size{Syntax::Kind::number, {}, parse_number(fmt::format("{:g}", std::abs(value))).value_or(0)};
    return value < 0 ? Syntax{Syntax::Kind::negation, {}, 0, {}, {size}} : size;
}

void read_interval(const Source& source, Translator& translator, Model& model) {
    std::vector<double>& interval = model.shape.interval;
    for (const Entry& entry : source.interval) {
        interval.push_back(translator.number(entry, entry.syntax));
        if (interval.size() > 1 && !(interval.back() > interval[interval.size() - 2])) {
            throw entry.marked_error(fmt::format("the values of interval must increase, but {} follows {}.",
                                                 interval.back(), interval[interval.size() - 2]));
        }
    }
    const Entry& first = source.interval[0];
    if (interval.size() < 2) throw first.error("interval needs both ends, as in interval = [0, 1].");
    if (interval.size() > limits::breakpoints) {
        throw first.error(fmt::format("interval has more points than the limit of {}.", limits::breakpoints));
    }
    const double length = interval.back() - interval.front();
    if (!(length > 1e-12 * std::abs(interval.back()) && length > 1e-100 && length < 1e100)) {
        throw first.error("the interval is too short or too long for double precision; shift or rescale the variable.");
    }
    translator.set_interval(interval.front(), interval.back());
}

std::vector<Formula> formulas(const std::vector<Entry>& entries, bool are_named) {
    constexpr std::size_t longest = 2000;
    std::vector<Formula> all;
    for (const Entry& entry : entries) {
        if (entry.text.size() > longest || all.size() == most_formulas) continue;
        all.push_back({to_text(entry.syntax), to_mathml(entry.syntax)});
        if (!are_named) continue;
        all.back().text.insert(0, entry.key + " = ");
        all.back().mathml.insert(0, to_mathml({Syntax::Kind::name, {}, 0, entry.key}) + "<mo>=</mo>");
    }
    return all;
}

Model model_of(const Source& source) {
    Model model;
    const std::vector<std::string> functions = function_names(source);
    if (functions.empty() && source.equations[0].text.find("^") != std::string::npos &&
        source.equations[0].text.find('\'') == std::string::npos) {
        throw source.equations[0].marked_error(
            "no function is differentiated. Write y'' or d2y/dx2; y^(2) is a power.");
    }
    Translator translator(source, functions, model.graph);
    model.shape.variable = source.vocabulary.variable;
    for (const std::string& name : functions) model.shape.functions.push_back({name, 0});
    for (const Entry& parameter : source.parameters) {
        translator.named(parameter.key);
        model.shape.parameters.push_back({parameter.key, translator.number(parameter, parameter.syntax)});
    }
    read_interval(source, translator, model);
    for (const Entry& unknown : source.unknowns) {
        model.shape.unknowns.push_back({unknown.key, translator.number(unknown, unknown.syntax)});
    }
    if (!source.eigenvalue.empty()) model.shape.unknowns.push_back({source.eigenvalue, 0});

    read_equations(source, translator, model);
    read_diffusion(model);
    for (const Entry& definition : source.definitions) translator.named(definition.key);
    read_conditions(source, translator, model);
    if (!source.eigenvalue.empty()) read_eigenvalue(source, model);
    read_known_answers(source, translator, model);

    model.notes.heading = source.heading;
    model.notes.equations = formulas(source.equations, false);
    model.notes.definitions = formulas(source.definitions, true);
    for (const Parameter& parameter : model.shape.parameters) {
        const Syntax sides{
            Syntax::Kind::equation, {}, 0, {}, {{Syntax::Kind::name, {}, 0, parameter.name}, rounded(parameter.value)}};
        if (model.notes.parameters.size() < most_formulas)
            model.notes.parameters.push_back({to_text(sides), to_mathml(sides)});
    }
    model.notes.conditions = formulas(source.conditions, false);
    return model;
}

}  // namespace

std::unique_ptr<Problem> read_problem(std::string_view contents, const std::string& origin,
                                      const ReadOptions& options) {
    const Source source = read_source(contents, origin, options);
    try {
        return source.eigenvalue.empty() ? compile(model_of(source)) : compile_eigenproblem(source, model_of(source));
    } catch (const GraphError& error) {
        throw source.equations[0].error(error.what());
    }
}

std::unique_ptr<Problem> parse_problem(std::string_view contents, const std::vector<Setting>& settings) {
    return read_problem(contents, "problem", {settings});
}

std::unique_ptr<Problem> load_problem(const std::string& file_or_name, const std::vector<Setting>& settings) {
    const std::string file = find_problem_file(file_or_name);
    return read_problem(read_input_file(file), file, {settings});
}

double constant_value(const std::string& expression, std::span<const Parameter> parameters) {
    Source source;
    source.vocabulary.variable = "the variable";  // No name can be this, so that x is unknown
    for (const Parameter& parameter : parameters) source.vocabulary.constants.insert(parameter.name);
    Graph graph;
    Entry entry{"\"" + expression + "\"", "this", expression};
    entry.syntax = entry.blame([&] { return parse_expression(expression, source.vocabulary, Context::expression); });
    Translator translator(source, {}, graph);
    for (const Parameter& parameter : parameters) translator.define(parameter.name, graph.constant(parameter.value));
    return translator.number(entry, entry.syntax);
}

}  // namespace bvplab

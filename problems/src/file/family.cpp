// A problem file as a function of one of its parameters.
#include "file/reader.hpp"
#include "graph/triggers.hpp"

#include <bvplab/internal/document.hpp>
#include <bvplab/internal/family.hpp>
#include <bvplab/internal/posed.hpp>

#include <algorithm>

namespace bvplab {
namespace {

bool has_features_in(Model& model, std::size_t unknown) {
    Graph& graph = model.graph;
    return std::ranges::any_of(triggers_of(graph, model.f), [&](const Trigger& trigger) {
        const std::vector<NodeId> parts = graph.reachable(std::array{trigger.argument});
        return graph[trigger.argument].has_variable &&
               std::ranges::binary_search(parts, graph.leaf(Op::unknown, unknown));
    });
}

/// With the parameter as its last unknown, and a last condition that stands in for the one that this lacks.
/// nullptr if the parameter moves a jump or a narrow term.
std::unique_ptr<Problem> freed_problem(Source source, const std::string& name) {
    const auto parameter = std::ranges::find(source.parameters, name, &FileEntry::key);
    FileEntry stand_in{parameter->where, name, name};
    stand_in.syntax = parse_expression(name, source.vocabulary, Context::condition);
    source.conditions.push_back(std::move(stand_in));
    source.unknowns.push_back(std::move(*parameter));
    source.parameters.erase(parameter);
    source.exact.clear();
    bool moves_features = false;
    std::unique_ptr<Problem> freed = problem_of(source, Variation{.inspect = [&](Model& model) {
                                                    moves_features = has_features_in(model, source.unknowns.size() - 1);
                                                }});
    return moves_features ? nullptr : std::move(freed);
}

/// Whether all members differ in nothing but the numbers that their equations and conditions give.
bool can_share_equations(const Source& source, const Problem& freed, const Problem& typical) {
    const auto is_statement = [](const FileEntry& entry) { return entry.syntax.kind == Syntax::Kind::statement; };
    return &standard_form_of(freed) == &freed && &standard_form_of(typical) == &typical &&
           std::ranges::none_of(source.conditions, is_statement);
}

}  // namespace

Family read_family(std::string_view contents, const std::string& origin, ReadOptions options,
                   const std::string& parameter) {
    const std::string name = canonical_name(parameter);
    const double own_value = read_problem(contents, origin, options)->parameter(name).value_or(0);
    // No special value, such as 0 or 1, should decide the form of the equations.
    const double typical_value = own_value == 0 ? 0.618 : 1.0618 * own_value;
    options.settings.push_back({parameter, typical_value});
    const auto source = std::make_shared<const Source>(read_source(contents, origin, options));
    Family in_full = [source, name](double value) { return problem_of(*source, Variation{Parameter{name, value}}); };
    if (!source->eigenvalue.empty() || !source->manufactured.empty()) return in_full;
    try {
        SharedEquations shared{freed_problem(read_source(contents, origin, options), name), in_full(typical_value),
                               name, in_full};
        return shared.freed && can_share_equations(*source, *shared.freed, *shared.typical)
                   ? family_of(std::move(shared))
                   : in_full;
    } catch (const InputError&) {
        return in_full;  // It stands where only a constant may
    }
}

Family load_family(const std::string& file_or_name, const std::string& parameter,
                   const std::vector<Setting>& settings) {
    const std::string file = find_problem_file(file_or_name);
    return read_family(read_input_file(file), file, {settings}, parameter);
}

}  // namespace bvplab

#include "study/card.hpp"

#include "measure/curves.hpp"
#include "study/record_fields.hpp"

#include <fmt/format.h>

namespace harness {
namespace {

constexpr std::size_t most_curves = 6;
constexpr std::size_t most_formulas = 16;
constexpr std::size_t fewest_points = 240;
constexpr std::size_t most_points = 1600;

Json symbols_of(const Subject& subject, const bvplab::ProblemShape& shape) {
    Words names{shape.variable};
    for (const bvplab::Function& function : shape.functions) names.push_back(function.name);
    for (const bvplab::Setting& setting : subject.reading.settings) names.push_back(setting.name);
    Json symbols = Json::object();
    for (const std::string& name : names) {
        const bvplab::Symbol symbol = bvplab::symbol_of(name);
        if (symbol.base != name) symbols[name] = {{"base", symbol.base}, {"subscript", symbol.subscript}};
    }
    return symbols;
}

}  // namespace

Json statement_fields(const Subject& subject, const bvplab::Problem& problem) {
    const bvplab::ProblemShape& shape = problem.shape();
    Json card{{"variable", shape.variable}, {"formulas", Json::array()}, {"symbols", symbols_of(subject, shape)}};
    const bvplab::ProblemNotes* notes = notes_of(problem);
    if (notes == nullptr) {
        card["title"] = subject.source->plugin()->info.summary;
        return card;
    }
    card.update({{"title", notes->heading.title}, {"source", notes->heading.source}});
    for (const auto* formulas : {&notes->equations, &notes->conditions, &notes->definitions, &notes->parameters}) {
        for (std::size_t i = 0; i < std::min(formulas->size(), most_formulas); ++i)
            card["formulas"].push_back({{"text", (*formulas)[i].text}, {"mathml", (*formulas)[i].mathml}});
    }
    card["values"] = fmt::format(
        "{} from {} to {}{}", shape.variable, notes->ends[0], notes->ends[1],
        subject.reading.manufactured.empty() ? "" : ". Source terms are added to make the manufactured solution exact");
    return card;
}

Json truth_fields(const bvplab::Problem& problem, const Truth& truth) {
    Json card{{"complaint", truth.complaint()}, {"solution", Json::array()}};
    const bvplab::Solution& solution = truth.finer_solution();
    const std::size_t points = std::clamp(8 * solution.mesh().intervals(), fewest_points, most_points);
    for (std::size_t i = 0; i < std::min(problem.function_count(), most_curves) && !solution.empty(); ++i)
        card["solution"].push_back(
            curve_json(problem.shape().functions[i].name,
                       curve_at(solution, i, drawing_points(visible_mesh(problem, {&solution, 1}), points))));
    return card;
}

Json truth_fields(const bvplab::Problem& problem, const TrueSpectrum& truth, std::size_t count) {
    Json card{{"complaint", truth.complaint}, {"solution", Json::array()}};
    const bvplab::Spectrum& spectrum = truth.finer;
    for (std::size_t i = 0; i < std::min({spectrum.eigenfunctions.size(), count, most_curves}); ++i) {
        card["solution"].push_back(
            curve_json(fmt::format("{}({}) = {:.6g}", problem.shape().unknowns[0].name, i + 1, spectrum.eigenvalues[i]),
                       curve_at(spectrum.eigenfunctions[i], 0,
                                drawing_points(visible_mesh(problem, spectrum.eigenfunctions), fewest_points))));
    }
    return card;
}

}  // namespace harness

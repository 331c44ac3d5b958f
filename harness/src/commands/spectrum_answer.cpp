#include "commands/spectrum_answer.hpp"

#include "commands/solving.hpp"
#include "measure/curves.hpp"
#include "measure/truth.hpp"

#include <fmt/format.h>

namespace harness {
namespace {

using bvplab::Problem;
using bvplab::Spectrum;

void print_eigenfunctions(const SpectrumAnswer& answer) {
    const Problem& problem = *answer.problem;
    const std::size_t shown = std::min(answer.count(), std::max<std::size_t>(1, 8 / problem.function_count()));
    std::vector<Words> rows{{problem.shape().variable}};
    for (const double x : answer.x) rows.push_back({fmt::format("{:.8g}", x)});
    for (std::size_t i = 0; i < shown; ++i) {
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            rows[0].push_back(fmt::format("{}[{}]", problem.shape().functions[function].name, i + 1));
            for (std::size_t point = 0; point < answer.x.size(); ++point) {
                rows[point + 1].push_back(
                    fmt::format("{:.7g}", answer.spectrum.eigenfunctions[i](answer.x[point], function)));
            }
        }
    }
    print_table(rows, 0);
    if (shown < answer.count()) fmt::print("({} of {} eigenfunctions; --format csv has all)\n", shown, answer.count());
}

}  // namespace

std::string json_of(const SpectrumAnswer& answer, Json out) {
    const Spectrum& spectrum = answer.spectrum;
    const bool is_solved = spectrum.solved();
    out.update({{"status", status_word(spectrum)},
                {"message", spectrum.message},
                {"seconds", answer.seconds},
                {"checking_seconds", std::min(spectrum.checking.seconds, answer.seconds)},
                {"eigenvalues", is_solved ? Json(spectrum.eigenvalues) : Json::array()},
                {"error_estimates", is_solved ? Json(spectrum.error_estimates) : Json::array()},
                {"intervals", is_solved ? Json(spectrum.intervals) : Json()}});
    out.update(method_json(spectrum.method, answer.mesh_family));
    Json functions = Json::array();
    for (std::size_t i = 0; i < answer.function_count(); ++i) {
        const std::vector<double> z = answer.states(i);
        Json& values = functions.emplace_back(Json::object());
        for (std::size_t state = 0; state < answer.problem->state_count(); ++state) {
            const double* row = &z[state * answer.x.size()];
            values[answer.problem->quantity_name(state)] = std::vector(row, row + answer.x.size());
        }
    }
    std::string text = json_line(out);
    text.back() = ',';
    return fmt::format("{}\"x\":{},\"eigenfunctions\":{}}}", text, points_json(answer.x), json_line(functions));
}

void print_as_csv(const SpectrumAnswer& answer) {
    const Problem& problem = *answer.problem;
    Words heading{"n", problem.shape().unknowns[0].name, "error_estimate"};
    if (answer.function_count() < answer.count()) {
        print_csv({heading});
        for (std::size_t i = 0; i < answer.count(); ++i)
            fmt::print("{},{},{}\n", i + 1, answer.spectrum.eigenvalues[i], answer.spectrum.error_estimates[i]);
        return;
    }
    heading.push_back(problem.shape().variable);
    for (std::size_t state = 0; state < problem.state_count(); ++state) heading.push_back(problem.quantity_name(state));
    print_csv({heading});
    for (std::size_t i = 0; i < answer.count(); ++i) {
        const std::vector<double> z = answer.states(i);
        for (std::size_t point = 0; point < answer.x.size(); ++point) {
            fmt::print("{},{},{},{}", i + 1, answer.spectrum.eigenvalues[i], answer.spectrum.error_estimates[i],
                       answer.x[point]);
            for (std::size_t state = 0; state < problem.state_count(); ++state)
                fmt::print(",{}", z[state * answer.x.size() + point]);
            fmt::print("\n");
        }
    }
}

void print_summary(const SpectrumAnswer& answer, const ProblemSource& source) {
    const Spectrum& spectrum = answer.spectrum;
    std::vector<Words> rows = heading_rows(source, *answer.problem, spectrum.method, answer.mesh_family);
    rows.push_back(
        {"solved", fmt::format("{} intervals, {}", spectrum.intervals, time_text(answer.seconds, spectrum.checking))});
    print_table(rows, 2);
    if (answer.count() == 0) return;
    const TrueSpectrum truth(*answer.problem, answer.count(), nullptr);
    const auto text = [](double error) { return std::isnan(error) ? "" : fmt::format("{:.1e}", error); };
    rows = {
        {},
        {"n", answer.problem->shape().unknowns[0].name, "error estimate", truth.source.empty() ? "" : "true error"}};
    for (std::size_t i = 0; i < answer.count(); ++i) {
        rows.push_back({std::to_string(i + 1), fmt::format("{:.13g}", spectrum.eigenvalues[i]),
                        text(spectrum.error_estimates[i]), text(truth.error(i, spectrum.eigenvalues[i]))});
    }
    print_table(rows, 0);
    if (answer.function_count() == 0) return;
    fmt::print("\n");
    print_eigenfunctions(answer);
}

std::vector<reports::Chart> charts_of(const SpectrumAnswer& answer, const std::string& name) {
    constexpr std::size_t per_chart = 6;
    constexpr std::size_t most_modes_drawn = 12;
    const bvplab::ProblemShape& shape = answer.problem->shape();
    std::vector<reports::Chart> charts;
    for (std::size_t first = 0; first < answer.function_count() && charts.size() < most_modes_drawn;
         first += per_chart) {
        const auto drawn =
            std::span(answer.spectrum.eigenfunctions).subspan(first, std::min(per_chart, answer.count() - first));
        const std::vector<double> x = drawing_points(visible_mesh(*answer.problem, drawn), 1200);
        for (std::size_t function = 0; function < std::min(shape.functions.size(), most_modes_drawn); ++function) {
            reports::Chart& chart = charts.emplace_back(
                reports::Chart{name + ": eigenfunctions", {shape.variable}, {shape.functions[function].name}});
            for (std::size_t i = first; i < std::min(first + per_chart, answer.count()); ++i) {
                chart.curves.push_back(
                    {fmt::format("{}({}) = {:.6g}", shape.unknowns[0].name, i + 1, answer.spectrum.eigenvalues[i]),
                     curve_at(answer.spectrum.eigenfunctions[i], function, x), reports::Curve::Look::line, i - first});
            }
        }
    }
    return charts;
}

}  // namespace harness

#include "commands/eigen_over.hpp"

#include "cli/interruptions.hpp"
#include "commands/commands.hpp"
#include "commands/solving.hpp"
#include "commands/spectrum_answer.hpp"

#include <reports/chart.hpp>

#include <fmt/format.h>

namespace harness {
namespace {

constexpr int steps_of_a_range = 20;
constexpr std::size_t most_curves = 12;

struct Point {
    double value;
    std::unique_ptr<bvplab::Problem> problem;
    SpectrumAnswer answer;
};

std::vector<double> values_of(const Over& over) {
    if (!over.is_range) return over.values;
    std::vector<double> values;
    for (int step = 0; step <= steps_of_a_range; ++step)
        values.push_back(std::lerp(over.values[0], over.values[1], static_cast<double>(step) / steps_of_a_range));
    return values;
}

void print_json(std::span<const Point> points, const std::string& name, const bvplab::Outcome& outcome) {
    double seconds = 0;
    for (const Point& point : points) seconds += point.answer.seconds;
    std::string text = json_line(
        {{"status", status_word(outcome)}, {"message", outcome.message}, {"seconds", seconds}, {"parameter", name}});
    text.pop_back();
    fmt::print("{},\"points\":[", text);
    for (const Point& point : points)
        fmt::print("{}{}", &point == points.data() ? "" : ",", json_of(point.answer, {{"value", point.value}}));
    fmt::print("]}}\n");
}

std::vector<Words> rows_of(std::span<const Point> points, const std::string& name, std::size_t count,
                           bool round_trips) {
    const auto text = [&](double value) {
        return round_trips ? fmt::format("{}", value) : fmt::format("{:.10g}", value);
    };
    std::vector<Words> rows{{name, "status"}};
    for (std::size_t i = 1; i <= count; ++i)
        rows[0].push_back(fmt::format("{}({})", points[0].problem->shape().unknowns[0].name, i));
    for (const Point& point : points) {
        rows.push_back({text(point.value), status_word(point.answer.spectrum)});
        for (std::size_t i = 0; i < count; ++i)
            rows.back().push_back(i < point.answer.count() ? text(point.answer.spectrum.eigenvalues[i]) : "");
    }
    return rows;
}

reports::Chart chart_of(std::span<const Point> points, const std::string& title, const std::string& name) {
    const std::string& eigenvalue = points[0].problem->shape().unknowns[0].name;
    reports::Chart chart{title + ": eigenvalues", {name}, {eigenvalue}};
    for (const Point& point : points) {
        for (std::size_t i = 0; i < std::min(point.answer.count(), most_curves); ++i) {
            if (i == chart.curves.size())
                chart.curves.push_back({fmt::format("{}({})", eigenvalue, i + 1), {}, reports::Curve::Look::line, i});
            chart.curves[i].points.push_back({point.value, point.answer.spectrum.eigenvalues[i]});
        }
    }
    return chart;
}

}  // namespace

int eigen_over(const Arguments& arguments, const ProblemSource& source, const Over& over, std::size_t count,
               const bvplab::SolveOptions& options) {
    const std::string format = arguments.choice("format", {"table", "csv", "json"});
    const Interruptions interruptions;
    std::vector<Point> points;
    bvplab::Outcome outcome = bvplab::Outcome::success();
    for (const double value : values_of(over)) {
        std::unique_ptr<bvplab::Problem> problem = source.make(over.reading_at(value));
        auto [spectrum, seconds] = timed(arguments, [&] { return eigenvalues(*problem, count, options); });
        SpectrumAnswer answer{problem.get(), std::move(spectrum), seconds, options.mesh};
        if (answer.count() > 0)
            answer.x = output_points(requested_points(arguments, *problem, true), *problem,
                                     answer.spectrum.eigenfunctions[0], format, 0, false);
        if (!answer.spectrum.solved() && outcome.solved())
            outcome = {answer.spectrum.status, fmt::format("at the value {:g}, {}", value, answer.spectrum.message)};
        points.push_back({value, std::move(problem), std::move(answer)});
        if (!Interruptions::has_come()) continue;
        outcome = {bvplab::Status::not_converged, fmt::format("it was interrupted at the value {:g}", value)};
        break;
    }
    if (format == "json") print_json(points, over.name, outcome);
    if (format == "csv") print_csv(rows_of(points, over.name, count, true));
    if (format == "table") print_table(rows_of(points, over.name, count, false), 0);
    if (!outcome.solved()) warn(fmt::format("the sweep of {} is not complete: {}.", source.name(), outcome.message));
    if (arguments.has("plot"))
        write_file(arguments.text("plot"), reports::to_svg(std::array{chart_of(points, source.name(), over.name)}));
    return Interruptions::has_come() ? exit_interrupted : outcome.solved() ? exit_success : exit_not_solved;
}

}  // namespace harness

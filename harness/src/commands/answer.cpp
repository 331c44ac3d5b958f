#include "commands/answer.hpp"

#include "commands/solving.hpp"
#include "measure/curves.hpp"

#include <fmt/format.h>

namespace harness {
namespace {

using bvplab::Output;

constexpr std::size_t most_charts = 16;

std::string short_text(double value) { return std::isnan(value) ? "none" : fmt::format("{:.10g}", value); }

}  // namespace

Answer::Answer(const bvplab::Problem& problem, bvplab::Result result, double seconds, std::string mesh_family)
    : problem_(&problem), result_(std::move(result)), seconds_(seconds), mesh_family_(std::move(mesh_family)) {}

void Answer::evaluate_at(std::vector<double> x) {
    x_ = std::move(x);
    std::vector<double> z(x_.size() * problem_->state_count());
    const std::vector<double> inside = brought_within(ends_of(*problem_, result_.solution), x_);
    result_.solution.states(inside, z);
    for (std::size_t state = 0; state < problem_->state_count(); ++state) {
        const auto row = std::span(z).subspan(state * x_.size(), x_.size());
        values_.push_back({problem_->quantity_name(state), {row.begin(), row.end()}});
    }
    for (std::size_t i = 0; i < problem_->unknown_count(); ++i)
        unknowns_.push_back({problem_->shape().unknowns[i].name, {result_.solution.unknowns()[i]}});
    for (const Output& output : result_.outputs) {
        Column column{output.name, std::vector(output.kind == Output::Kind::number ? 1 : x_.size(), output.value)};
        if (!output.curve.empty()) output.curve.states(inside, column.values);
        (output.kind == Output::Kind::algebraic_function ? values_ : outputs_).push_back(std::move(column));
    }
}

void Answer::measure_against(const Truth& truth) {
    error_ = truth.error(result_.solution, result_.outputs);
    error_source_ = truth.source();
}

std::string Answer::json(Json head) const {
    const std::size_t intervals = result_.solution.mesh().intervals();
    head.update({{"status", status_word(result_)},
                 {"message", result_.message},
                 {"intervals", intervals > 0 ? Json(intervals) : Json()},
                 {"error_estimate", result_.error_estimate},
                 {"seconds", seconds_},
                 {"checking_seconds", std::min(result_.checking.seconds, seconds_)}});
    head.update(method_json(result_.method, mesh_family_));
    head.update({{"error", error_ ? error_->largest : NAN},
                 {"error_source", error_ ? Json(error_source_) : Json()},
                 {"conditioning", result_.conditioning},
                 {"iterations", (result_.work - result_.checking.work).iterations},
                 {"unknowns", Json::object()},
                 {"outputs", Json::object()}});
    for (const Column& unknown : unknowns_) head["unknowns"][unknown.name] = unknown.values[0];
    for (const Column& column : outputs_) {
        const Output& output = *std::ranges::find(result_.outputs, column.name, &Output::name);
        head["outputs"][column.name] = output.curve.empty() ? Json(output.value) : Json(column.values);
    }
    // The arrays may hold millions of numbers, so they are no part of the tree.
    std::string text = json_line(head);
    text.pop_back();
    text += fmt::format(R"(,"x":{},"values":{{)", points_json(x_));
    for (const Column& column : values_)
        text += (&column == values_.data() ? "" : ",") + json_line(column.name) + ":" + json_line(column.values);
    return text + "}}";
}

std::vector<Words> Answer::csv_rows() const {
    std::vector<Words> rows{{problem_->shape().variable}};
    for (const double x : x_) rows.push_back({fmt::format("{}", x)});
    for (const auto* columns : {&values_, &unknowns_, &outputs_}) {
        for (const Column& column : *columns) {
            rows[0].push_back(column.name);
            for (std::size_t point = 0; point < x_.size(); ++point) {
                const double value = column.values[std::min(point, column.values.size() - 1)];
                rows[point + 1].push_back(std::isnan(value) ? "" : fmt::format("{}", value));
            }
        }
    }
    return rows;
}

std::vector<Words> Answer::table_rows() const {
    std::vector<Words> rows{{problem_->shape().variable}};
    for (const double x : x_) rows.push_back({short_text(x)});
    const auto add = [&](const Column& column) {
        rows[0].push_back(column.name);
        for (std::size_t point = 0; point < x_.size(); ++point)
            rows[point + 1].push_back(short_text(column.values[point]));
    };
    std::ranges::for_each(values_, add);
    for (const Column& column : outputs_) {
        if (!std::ranges::find(result_.outputs, column.name, &Output::name)->curve.empty()) add(column);
    }
    return rows;
}

void Answer::print_summary(const ProblemSource& source, bool has_chosen_points) const {
    const std::size_t intervals = result_.solution.mesh().intervals();
    std::vector<Words> rows = heading_rows(source, *problem_, result_.method, mesh_family_);
    rows.push_back({"solved", fmt::format("{} intervals, {} iterations, {}", intervals,
                                          (result_.work - result_.checking.work).iterations,
                                          time_text(seconds_, result_.checking))});
    rows.push_back({"error estimate",
                    std::isnan(result_.error_estimate) ? "unknown" : fmt::format("{:.1e}", result_.error_estimate)});
    if (error_) {
        rows.push_back(
            {"true error", fmt::format("{:.1e} ({})", error_->largest,
                                       error_source_ == "exact" ? "of the functions alone, against the exact solution"
                                                                : "against reference values")});
    }
    for (const Column& unknown : unknowns_) rows.push_back({unknown.name, short_text(unknown.values[0])});
    for (const Output& output : result_.outputs) {
        if (output.curve.empty()) rows.push_back({output.name, short_text(output.value)});
    }
    print_table(rows, 2);
    fmt::print("\n");
    print_table(table_rows(), 0);
    if (!has_chosen_points && x_.size() <= intervals)
        fmt::print("({} of {} nodes; --format csv has all)\n", x_.size(), intervals + 1);
}

std::vector<reports::Chart> Answer::charts(const std::string& title) const {
    const bvplab::Mesh mesh = visible_mesh(*problem_, {&result_.solution, 1});
    const std::vector<double> x = drawing_points(mesh, std::clamp<std::size_t>(16 * mesh.intervals(), 600, 8000));
    std::vector<reports::Chart> all;
    std::size_t count = 0;
    const auto add = [&](const std::string& name, const bvplab::Solution& solution, std::size_t function) {
        if (solution.empty() || ++count > most_charts) return;
        all.push_back(
            {title + ": " + name, {problem_->shape().variable}, {name}, {{name, curve_at(solution, function, x)}}});
    };
    for (std::size_t function = 0; function < problem_->function_count(); ++function)
        add(problem_->shape().functions[function].name, result_.solution, function);
    for (const Output& output : result_.outputs) add(output.name, output.curve, 0);
    all.back().curves[0].ticks.assign(mesh.nodes().begin(), mesh.nodes().end());
    if (count > most_charts) warn(fmt::format("the plot shows the first {} functions", most_charts));
    return all;
}

}  // namespace harness

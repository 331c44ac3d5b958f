#include "cli/interruptions.hpp"
#include "cli/over.hpp"
#include "commands/answer.hpp"
#include "commands/commands.hpp"
#include "commands/diagram.hpp"
#include "commands/solving.hpp"
#include "measure/curves.hpp"

#include <reports/duration.hpp>

#include <fmt/format.h>

namespace harness {
namespace {

using bvplab::Sweep;
using bvplab::SweepPoint;

constexpr std::chrono::seconds between_reports(2);

Usage sweep_usage() {
    return {
        "bvplab sweep PROBLEM --over NAME=FROM:TO [OPTION...]",
        "Follows a solution through a parameter, round every fold, until it leaves the range. With a list of values\n"
        "it solves at just those, each from the one before. Ctrl-C prints the points so far.",
        "bvplab sweep bratu-lower --over lambda=0.5:4 --plot bratu.svg",
        with_solving_flags({{"over", "NAME=FROM:TO", "the parameter and its range, or NAME=V1,V2,..."},
                            {"until", "COMPARISON", "end a branch where this first holds, such as \"y(0.5) > 10\""},
                            {"switch", nullptr, "also follow the branches that cross"},
                            {"show", "EXPR",
                             "what the table and the plot show: a point value, an output, or a norm such as "
                             "\"sqrt(integral(y^2))\"; may be repeated",
                             true},
                            {"max-points", "N", "where the sweep gives up (5000)"},
                            start_flag}),
        1,
        1};
}

/// A sweep, as it is printed.
struct Report {
    const bvplab::Problem* problem;
    const Over* over;
    const bvplab::SolveOptions* options;
    Sweep sweep;
    double seconds;
    std::vector<double> at{};
    std::vector<Shown> shown{};

    [[nodiscard]] std::array<std::pair<const char*, const std::vector<SweepPoint>*>, 3> lists() const {
        return {{{"points", &sweep.points}, {"folds", &sweep.folds}, {"branch_points", &sweep.branch_points}}};
    }
};

void print_json(const Report& report) {
    const Sweep& sweep = report.sweep;
    Json head{{"status", status_word(sweep)},
              {"message", sweep.message},
              {"seconds", report.seconds},
              {"parameter", report.over->name},
              {"branches", Json::array()}};
    for (const bvplab::Branch& branch : sweep.branches) {
        head["branches"].push_back(
            {{"branch_point", branch.branch_point ? Json(*branch.branch_point + 1) : Json()},
             {"end", std::array{"range", "until", "closed", "stopped"}.at(static_cast<std::size_t>(branch.end))}});
    }
    std::string text = json_line(head);
    text.pop_back();
    fmt::print("{}", text);
    for (const auto& [name, points] : report.lists()) {
        fmt::print(",\"{}\":[", name);
        for (const SweepPoint& point : *points) {
            Answer answer(*report.problem, point, point.seconds, report.options->mesh);
            if (point.solved())
                answer.evaluate_at(output_points(report.at, *report.problem, point.solution, "json",
                                                 report.options->tolerance, false));
            fmt::print("{}{}", &point == points->data() ? "" : ",",
                       answer.json({{"value", point.value}, {"branch", point.branch}}));
        }
        fmt::print("]");
    }
    fmt::print("}}\n");
}

/// What is shown, the unknowns, the outputs that are numbers, and the states at the points of --at.
std::vector<std::pair<std::string, double>> numbers_of(const Report& report, const SweepPoint& point) {
    const bvplab::Problem& problem = *report.problem;
    std::vector<std::pair<std::string, double>> numbers;
    const auto add = [&](const std::string& name, double value) {
        if (std::ranges::count(numbers, name, &std::pair<std::string, double>::first) == 0)
            numbers.emplace_back(name, value);
    };
    for (const Shown& shown : report.shown) add(shown.label, shown.probe(point));
    for (std::size_t i = 0; i < problem.unknown_count(); ++i)
        add(problem.shape().unknowns[i].name, point.solution.unknowns()[i]);
    for (const bvplab::Output& output : point.outputs) {
        if (output.kind == bvplab::Output::Kind::number) add(output.name, output.value);
    }
    std::vector<double> z(problem.state_count());
    for (const double x : report.at) {
        const std::vector<double> inside =
            output_points({x}, problem, point.solution, "", report.options->tolerance, false);
        std::ranges::fill(z, NAN);
        if (!inside.empty()) point.solution.states(brought_within(ends_of(problem, point.solution), inside), z);
        for (std::size_t state = 0; state < z.size(); ++state)
            add(fmt::format("{}({:g})", problem.quantity_name(state), x), z[state]);
    }
    return numbers;
}

std::vector<Words> rows_of(const Report& report, std::span<const SweepPoint> points, bool round_trips) {
    const auto text = [&](double value) {
        return std::isnan(value) ? "" : round_trips ? fmt::format("{}", value) : fmt::format("{:.10g}", value);
    };
    std::vector<Words> rows{{"branch", report.over->name, "status", "error_estimate"}};
    const std::size_t first = rows[0].size();
    for (const SweepPoint& point : points) {
        rows.push_back({std::to_string(point.branch), text(point.value), status_word(point),
                        point.solved() ? fmt::format("{:.1e}", point.error_estimate) : ""});
        if (!point.solved()) continue;
        rows[0].resize(first);
        for (const auto& [name, value] : numbers_of(report, point)) {
            rows[0].push_back(name);
            rows.back().push_back(text(value));
        }
    }
    for (Words& row : rows) row.resize(rows[0].size());
    return rows;
}

void print_summary(const Report& report, const ProblemSource& source) {
    const Sweep& sweep = report.sweep;
    std::vector<Words> rows = heading_rows(source, *report.problem, sweep.points[0].method, report.options->mesh);
    rows.push_back(
        {"found", fmt::format("{} points on {} branch{}, {}", sweep.points.size(), sweep.branches.size(),
                              sweep.branches.size() == 1 ? "" : "es", reports::duration_text(report.seconds))});
    print_table(rows, 2);
    const std::array titles{"points", "folds", "branch points"};
    for (std::size_t i = 0; i < titles.size(); ++i) {
        if (report.lists().at(i).second->empty()) continue;
        fmt::print("\n{}\n", titles.at(i));
        print_table(rows_of(report, *report.lists().at(i).second, false), 0);
    }
}

/// It shows progress once a sweep has taken a while, and ends it on an interruption.
std::function<bool(const Sweep&)> observer_for(const std::string& name) {
    return [name, last = std::chrono::steady_clock::now()](const Sweep& sweep) mutable {
        if (const auto now = std::chrono::steady_clock::now(); now - last > between_reports) {
            last = now;
            fmt::print(stderr, "{} points, {} folds, {} branch points; branch {} is at {} = {:.6g}\n",
                       sweep.points.size(), sweep.folds.size(), sweep.branch_points.size(), sweep.points.back().branch,
                       name, sweep.points.back().value);
        }
        return !Interruptions::has_come();
    };
}

}  // namespace

int sweep_command(const Words& words) {
    const Arguments arguments(sweep_usage(), words);
    const std::string format = arguments.choice("format", {"table", "csv", "json"});
    const bvplab::Registry registry = load_registry(arguments.all("plugins"));
    const ProblemSource source(arguments.operands()[0], registry);
    const Over over(arguments, source, {settings_of(arguments)});
    const bvplab::ReadOptions reading = over.reading_at(over.values[0]);
    const auto problem = source.make(reading);
    if (problem->shape().eigenvalue_power > 0)
        throw bvplab::InputError(fmt::format("{0} is an eigenproblem. Use: bvplab eigen {0} --over {1}",
                                             arguments.operands()[0], arguments.text("over")));
    if (arguments.has("switch") && !over.is_range)
        throw bvplab::InputError("--switch needs a range, as in --over NAME=FROM:TO.");
    const bvplab::Family family = source.family(reading, over.name);
    const bvplab::Solution start = start_of(arguments, *problem);
    bvplab::SweepOptions options{solve_options(arguments, *problem, registry), {}, arguments.has("switch")};
    options.solve.start = start.empty() ? nullptr : &start;
    options.max_points = arguments.count("max-points", 1'000'000).value_or(options.max_points);
    options.observer = observer_for(over.name);
    if (arguments.has("until"))
        options.until = source.probe({arguments.text("until"), "--until", true, over.name}, reading);
    std::vector<Shown> shown;
    for (const std::string& text : arguments.all("show"))
        shown.push_back({text, source.probe({text, "--show", false, over.name}, reading)});
    const std::vector<double> at = requested_points(arguments, *problem, over.moves_ends);

    std::optional<Interruptions> interruptions(std::in_place);
    auto [found, seconds] = timed(arguments, [&] {
        return over.is_range ? sweep(family, over.values[0], over.values[1], options)
                             : sweep(family, over.values, options);
    });
    interruptions.reset();
    Report report{problem.get(), &over, &options.solve, std::move(found), seconds, at, std::move(shown)};
    const Sweep& result = report.sweep;
    const bool has_solution =
        std::ranges::any_of(result.points, [](const SweepPoint& point) { return point.solved(); });
    if (report.shown.empty() && has_solution) {
        const std::string text = usual_quantity(*problem, result);
        report.shown.push_back({text, source.probe({text, "--show", false, over.name}, reading)});
    }
    if (format == "json") print_json(report);
    if (format == "csv") print_csv(rows_of(report, result.points, true));
    if (format == "table" && !result.points.empty()) print_summary(report, source);
    if (!result.solved()) warn(fmt::format("the sweep of {} is not complete: {}.", source.name(), result.message));
    if (arguments.has("plot") && has_solution)
        write_file(arguments.text("plot"),
                   reports::to_svg(diagram(source.name(), over.name, *problem, result, report.shown, !over.is_range)));
    return Interruptions::has_come() ? exit_interrupted : result.solved() ? exit_success : exit_not_solved;
}

}  // namespace harness

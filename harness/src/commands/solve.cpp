#include "commands/commands.hpp"
#include "commands/solving.hpp"
#include "measure/curves.hpp"
#include "measure/truth.hpp"

#include <fmt/format.h>

namespace harness {
namespace {

using bvplab::Problem;
using bvplab::Result;

Usage usage() {
    return {"bvplab solve PROBLEM [OPTION...]",
            "Solves a problem file, or a problem of the catalogue, to a tolerance on the true error.",
            "bvplab solve rod-radiation --set h=0.1 --tol 1e-8 --at 0,5,10 --plot rod.svg",
            with_solving_flags(
                {{"continue", "NAME=START", "lead the solution from this value of a parameter to the problem's own"},
                 {"manufactured", "NAME=EXPR",
                  "add the source terms that make this a function's solution; once per function", true}}),
            1,
            1};
}

/// One solve, as it is printed.
struct Answer {
    const ProblemSource* source;
    const Problem* problem;
    Result result;
    double seconds;
    std::string mesh_family;
    std::vector<double> x{}, z{};
    std::optional<TrueError> error{};
    std::string error_source{};

    [[nodiscard]] std::vector<Words> rows(bool round_trips) const {
        const auto number = [&](double value) {
            return round_trips ? fmt::format("{}", value) : fmt::format("{:.10g}", value);
        };
        const std::size_t columns = round_trips ? problem->quantity_count() : problem->state_count();
        std::vector<Words> all{{problem->shape().variable}};
        for (std::size_t i = 0; i < columns; ++i) all[0].push_back(problem->quantity_name(i));
        for (std::size_t point = 0; point < x.size(); ++point) {
            all.push_back({number(x[point])});
            for (std::size_t i = 0; i < columns; ++i) {
                all.back().push_back(number(i < problem->state_count()
                                                ? z[i * x.size() + point]
                                                : result.solution.unknowns()[i - problem->state_count()]));
            }
        }
        return all;
    }
};

void print_json(const Answer& answer) {
    const Result& result = answer.result;
    const Problem& problem = *answer.problem;
    const std::size_t intervals = result.solution.mesh().intervals();
    Json head{{"status", status_word(result)},
              {"message", result.message},
              {"intervals", intervals > 0 ? Json(intervals) : Json()},
              {"error_estimate", result.error_estimate},
              {"seconds", answer.seconds},
              {"checking_seconds", std::min(result.checking.seconds, answer.seconds)}};
    head.update(method_json(result.method, answer.mesh_family));
    head.update({{"error", answer.error ? answer.error->largest : NAN},
                 {"error_source", answer.error ? Json(answer.error_source) : Json()},
                 {"conditioning", result.conditioning},
                 {"iterations", (result.work - result.checking.work).iterations},
                 {"unknowns", Json::object()}});
    for (std::size_t i = 0; result.solved() && i < problem.unknown_count(); ++i) {
        head["unknowns"][problem.shape().unknowns[i].name] = result.solution.unknowns()[i];
    }
    // The arrays may hold millions of numbers, so they are written straight out.
    std::string text = json_line(head);
    text.pop_back();
    fmt::print(R"({},"x":{},"values":{{)", text, json_line(answer.x));
    for (std::size_t state = 0; result.solved() && state < problem.state_count(); ++state) {
        const double* row = answer.z.data() + state * answer.x.size();
        fmt::print("{}{}:{}", state > 0 ? "," : "", json_line(problem.quantity_name(state)),
                   json_line(std::vector(row, row + answer.x.size())));
    }
    fmt::print("}}}}\n");
}

void print_summary(const Answer& answer, bool has_chosen_points) {
    const Result& result = answer.result;
    const std::size_t intervals = result.solution.mesh().intervals();
    std::vector<Words> rows = heading_rows(*answer.source, *answer.problem, result.method, answer.mesh_family);
    rows.push_back({"solved", fmt::format("{} intervals, {} iterations, {}", intervals,
                                          (result.work - result.checking.work).iterations,
                                          time_text(answer.seconds, result.checking))});
    rows.push_back({"error estimate",
                    std::isnan(result.error_estimate) ? "unknown" : fmt::format("{:.1e}", result.error_estimate)});
    if (answer.error) {
        rows.push_back(
            {"true error", fmt::format("{:.1e} (of the functions alone, against {})", answer.error->largest,
                                       answer.error_source == "exact" ? "the exact solution" : "reference values")});
    }
    for (std::size_t i = 0; i < answer.problem->unknown_count(); ++i) {
        rows.push_back(
            {answer.problem->shape().unknowns[i].name, fmt::format("{:.10g}", result.solution.unknowns()[i])});
    }
    print_table(rows, 2);
    fmt::print("\n");
    print_table(answer.rows(false), 0);
    if (!has_chosen_points && answer.x.size() <= intervals)
        fmt::print("({} of {} nodes; --format csv has all)\n", answer.x.size(), intervals + 1);
}

void plot(const Answer& answer, const std::string& file) {
    const bvplab::Solution& solution = answer.result.solution;
    const bvplab::ProblemShape& shape = answer.problem->shape();
    std::vector<reports::Chart> charts;
    for (std::size_t function = 0; function < std::min<std::size_t>(shape.functions.size(), 16); ++function) {
        const std::string& name = shape.functions[function].name;
        charts.push_back({answer.source->name() + ": " + name,
                          {shape.variable},
                          {name},
                          {{name, curve_of(solution, function,
                                           std::clamp<std::size_t>(16 * solution.mesh().intervals(), 600, 8000))}}});
    }
    charts.back().curves[0].ticks.assign(solution.mesh().nodes().begin(), solution.mesh().nodes().end());
    if (charts.size() < shape.functions.size())
        warn(fmt::format("the plot shows the first {} functions", charts.size()));
    write_file(file, reports::to_svg(charts));
}

std::function<Result()> solver_for(const Arguments& arguments, const ProblemSource& source,
                                   const bvplab::ReadOptions& reading, const Problem& problem,
                                   const bvplab::SolveOptions& options) {
    if (!arguments.has("continue")) return [&] { return solve(problem, options); };
    const auto [name, start] = name_and_value(arguments.text("continue"), "continue");
    std::vector<bvplab::Setting> at_start = reading.settings;
    at_start.push_back({name, start});
    const double from = parameter_value(source, at_start, name);
    const double to = parameter_value(source, reading.settings, name);
    const auto family = [&source, reading, parameter = name](double value) {
        bvplab::ReadOptions changed = reading;
        changed.settings.push_back({parameter, value});
        return source.make(changed);
    };
    return [=, &options] { return bvplab::solve_by_continuation(family, from, to, options); };
}

}  // namespace

int solve_command(const Words& words) {
    const Arguments arguments(usage(), words);
    const std::string format = arguments.choice("format", {"table", "csv", "json"});
    const bvplab::Registry registry = load_registry(arguments.all("plugins"));
    const ProblemSource source(arguments.operands()[0], registry);
    bvplab::ReadOptions reading{settings_of(arguments)};
    for (const std::string& text : arguments.all("manufactured"))
        reading.manufactured.push_back(name_and_value(text, "manufactured"));
    const auto problem = source.make(reading);
    if (problem->shape().eigenvalue_power > 0) {
        throw bvplab::InputError(fmt::format("{0} is an eigenproblem. Use: bvplab eigen {0}", arguments.operands()[0]));
    }
    const std::vector<double> points = requested_points(arguments, *problem);
    const bvplab::SolveOptions options = solve_options(arguments, *problem, registry);

    auto [result, seconds] = timed(arguments, solver_for(arguments, source, reading, *problem, options));
    Answer answer{&source, problem.get(), std::move(result), seconds, options.mesh};
    if (!answer.result.message.empty())
        warn((answer.result.solved() ? "note: " : source.name() + " is not solved: ") + answer.result.message + ".");
    if (!answer.result.solved()) {
        if (format == "json") print_json(answer);
        return exit_not_solved;
    }
    const bvplab::Solution& solution = answer.result.solution;
    answer.x = !points.empty()     ? points
               : format == "table" ? table_points(solution.mesh())
                                   : std::vector(solution.mesh().nodes().begin(), solution.mesh().nodes().end());
    answer.z.resize(answer.x.size() * problem->state_count());
    solution.states(answer.x, answer.z);
    const Truth truth(*problem, nullptr);
    if (!truth.complaint().empty()) warn("warning: " + truth.complaint() + ", so it is not used.");
    answer.error = truth.error(solution);
    answer.error_source = truth.source();
    if (answer.error && options.intervals == 0 && answer.error->largest > std::max(10 * options.tolerance, 1e-9)) {
        warn(
            fmt::format("warning: the answer is a relative {:.1e} from the problem's {} values. Either the answer is "
                        "wrong, or they are: they may be rounded, or belong to another solution.",
                        answer.error->largest, answer.error_source));
    }

    if (format == "json") print_json(answer);
    if (format == "csv") print_csv(answer.rows(true));
    if (format == "table") print_summary(answer, !points.empty());
    if (arguments.has("plot")) plot(answer, arguments.text("plot"));
    return exit_success;
}

}  // namespace harness

#include "commands/answer.hpp"
#include "commands/commands.hpp"
#include "commands/fold_advice.hpp"
#include "commands/solve_all.hpp"
#include "commands/solving.hpp"

#include <bvplab/internal/posed.hpp>

#include <fmt/format.h>

namespace harness {
namespace {

using bvplab::Problem;
using bvplab::Result;

Usage solve_usage() {
    return {"bvplab solve PROBLEM [OPTION...]",
            "Solves a problem file, or a problem of the catalogue, to a tolerance on the true error.",
            "bvplab solve rod-radiation --set h=0.1 --tol 1e-8 --at 0,5,10 --plot rod.svg",
            with_solving_flags(
                {{"continue", "NAME=START", "lead the solution from this value of a parameter to the problem's own"},
                 {"manufactured", "NAME=EXPR",
                  "add the source terms that make this a function's solution; once per function", true},
                 {"all", nullptr, "look for every solution"},
                 start_flag}),
            1,
            1};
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
    const bvplab::Family family = source.family(reading, name);
    return [=, &options] { return bvplab::solve_by_continuation(family, from, to, options); };
}

}  // namespace

int solve_command(const Words& words) {
    const Arguments arguments(solve_usage(), words);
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
    const bvplab::Solution start = start_of(arguments, *problem);
    bvplab::SolveOptions options = solve_options(arguments, *problem, registry);
    options.start = start.empty() ? nullptr : &start;
    if (arguments.has("all")) return solve_all_command(arguments, source, *problem, options);

    auto [result, seconds] = timed(arguments, solver_for(arguments, source, reading, *problem, options));
    const bool may_be_past_fold =
        result.status == bvplab::Status::no_solution && !standard_form_of(*problem).shape().linear;
    if (may_be_past_fold) result.message += fold_advice(source, reading, *problem, registry, arguments.operands()[0]);
    Answer answer(*problem, std::move(result), seconds, options.mesh);
    const Result& found = answer.result();
    if (!found.message.empty())
        warn((found.solved() ? "note: " : source.name() + " is not solved: ") + found.message + ".");
    if (!found.solved()) {
        if (format == "json") fmt::print("{}\n", answer.json());
        return exit_not_solved;
    }
    answer.evaluate_at(output_points(points, *problem, found.solution, format, options.tolerance));
    const Truth truth(*problem, nullptr);
    if (!truth.complaint().empty()) warn("warning: " + truth.complaint() + ", so it is not used.");
    answer.measure_against(truth);
    const double error = answer.error().value_or(TrueError()).largest;
    if (options.intervals == 0 && error > std::max(10 * options.tolerance, 1e-9)) {
        warn(
            fmt::format("warning: the answer is a relative {:.1e} from the problem's {} values. Either the answer is "
                        "wrong, or they are: they may be rounded, or belong to another solution.",
                        error, truth.source()));
    }

    if (format == "json") fmt::print("{}\n", answer.json());
    if (format == "csv") print_csv(answer.csv_rows());
    if (format == "table") answer.print_summary(source, !points.empty());
    if (arguments.has("plot")) write_file(arguments.text("plot"), reports::to_svg(answer.charts(source.name())));
    return exit_success;
}

}  // namespace harness

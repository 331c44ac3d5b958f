#include "commands/solve_all.hpp"

#include "commands/answer.hpp"
#include "commands/commands.hpp"
#include "commands/solving.hpp"

#include <bvplab/sweep.hpp>

#include <fmt/format.h>

namespace harness {
namespace {

void print_json(const bvplab::Outcome& outcome, double seconds, std::span<const Answer> answers) {
    std::string text =
        json_line({{"status", status_word(outcome)}, {"message", outcome.message}, {"seconds", seconds}});
    text.pop_back();
    fmt::print("{},\"solutions\":[", text);
    for (const Answer& answer : answers) fmt::print("{}{}", &answer == answers.data() ? "" : ",", answer.json());
    fmt::print("]}}\n");
}

void print_as_csv(std::span<const Answer> answers) {
    for (std::size_t i = 0; i < answers.size(); ++i) {
        std::vector<Words> rows = answers[i].csv_rows();
        for (Words& row : rows) row.insert(row.begin(), &row == rows.data() ? "solution" : std::to_string(i + 1));
        print_csv({rows.begin() + (i == 0 ? 0 : 1), rows.end()});
    }
}

std::vector<reports::Chart> together(std::span<const Answer> answers, const std::string& title) {
    std::vector<reports::Chart> charts;
    for (std::size_t i = 0; i < answers.size(); ++i) {
        for (reports::Chart& own : answers[i].charts(title)) {
            reports::Curve curve{fmt::format("solution {}", i + 1), std::move(own.curves[0].points),
                                 reports::Curve::Look::line, i};
            own.curves.clear();
            const auto known = std::ranges::find(charts, own.title, &reports::Chart::title);
            (known != charts.end() ? *known : charts.emplace_back(std::move(own))).curves.push_back(std::move(curve));
        }
    }
    return charts;
}

}  // namespace

int solve_all_command(const Arguments& arguments, const ProblemSource& source, const bvplab::Problem& problem,
                      const bvplab::SolveOptions& options) {
    if (arguments.has("continue")) throw bvplab::InputError("give --all or --continue, not both.");
    const std::string format = arguments.choice("format", {"table", "csv", "json"});
    const std::vector<double> points = requested_points(arguments, problem);
    auto [found, seconds] = timed(arguments, [&] { return solve_all(problem, options); });
    std::vector<Answer> answers;
    for (bvplab::Result& result : found.solutions) {
        const std::vector<double> x = output_points(points, problem, result.solution, format, options.tolerance);
        answers
            .emplace_back(problem, std::move(result), seconds / static_cast<double>(found.solutions.size()),
                          options.mesh)
            .evaluate_at(x);
    }
    if (format == "json") print_json(found, seconds, answers);
    if (format == "csv") print_as_csv(answers);
    for (std::size_t i = 0; format == "table" && i < answers.size(); ++i) {
        fmt::print("{}solution {} of {}\n", i == 0 ? "" : "\n", i + 1, answers.size());
        answers[i].print_summary(source, !points.empty());
    }
    warn((found.solved() ? "note: " : source.name() + " is not solved: ") + found.message + ".");
    if (arguments.has("plot") && found.solved())
        write_file(arguments.text("plot"), reports::to_svg(together(answers, source.name())));
    return found.solved() ? exit_success : exit_not_solved;
}

}  // namespace harness

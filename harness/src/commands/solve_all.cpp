#include "commands/solve_all.hpp"

#include "commands/answer.hpp"
#include "commands/solving.hpp"

#include <bvplab/sweep.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace harness {
namespace {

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

class AllSolutions final : public Reply {
public:
    AllSolutions(Question asked, std::shared_ptr<const bvplab::Problem> problem)
        : Reply(std::move(asked)),
          problem_(std::move(problem)),
          points_(requested_points(arguments(), *problem_)),
          settings_(question(), *problem_) {
        std::tie(found_, seconds_) = timed(arguments(), [&] { return solve_all(*problem_, settings_.options); });
    }

    [[nodiscard]] const bvplab::Outcome& outcome() const override { return found_; }

    [[nodiscard]] std::string json() const override {
        std::string text =
            json_line({{"status", status_word(found_)}, {"message", found_.message}, {"seconds", seconds_}});
        text.pop_back();
        Words each;
        for (const Answer& answer : answers("json")) each.push_back(answer.json());
        return fmt::format("{},\"solutions\":[{}]}}", text, fmt::join(each, ","));
    }

    [[nodiscard]] std::vector<Found> found() const override {
        std::vector<Found> all;
        for (const bvplab::Result& result : found_.solutions) all.push_back(found_in(*problem_, result));
        return all;
    }

    [[nodiscard]] std::vector<reports::Chart> charts() const override { return together(answers(""), source().name()); }

    void print(const std::string& format) override {
        if (format == "json") fmt::print("{}\n", json());
        if (format == "csv") print_as_csv(answers(format));
        if (format == "table") {
            std::size_t number = 0;
            for (const Answer& answer : answers(format)) {
                fmt::print("{}solution {} of {}\n", number == 0 ? "" : "\n", number + 1, found_.solutions.size());
                answer.print_summary(source(), !points_.empty());
                ++number;
            }
        }
        warn_of(found_, source());
    }

private:
    /// With the points of a format, if one is given.
    [[nodiscard]] std::vector<Answer> answers(const std::string& format) const {
        const bvplab::SolveOptions& options = settings_.options;
        std::vector<Answer> all;
        for (const bvplab::Result& result : found_.solutions) {
            all.emplace_back(*problem_, result, seconds_ / static_cast<double>(found_.solutions.size()), options.mesh);
            if (!format.empty())
                all.back().evaluate_at(output_points(points_, *problem_, result.solution, format, options.tolerance));
        }
        return all;
    }

    std::shared_ptr<const bvplab::Problem> problem_;
    std::vector<double> points_;
    SolveSettings settings_;
    bvplab::Solutions found_;
    double seconds_ = 0;
};

}  // namespace

std::unique_ptr<Reply> reply_with_all_solutions(Question question, std::shared_ptr<const bvplab::Problem> problem) {
    if (question.arguments.has("continue")) throw bvplab::InputError("give --all or --continue, not both.");
    return std::make_unique<AllSolutions>(std::move(question), std::move(problem));
}

}  // namespace harness

#include "cli/over.hpp"
#include "commands/answer.hpp"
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
    Sweep sweep{};
    double seconds = 0;
    std::vector<double> at{};
    std::vector<Shown> shown{};

    [[nodiscard]] std::array<std::pair<const char*, const std::vector<SweepPoint>*>, 3> lists() const {
        return {{{"points", &sweep.points}, {"folds", &sweep.folds}, {"branch_points", &sweep.branch_points}}};
    }
};

std::string json_of(const Report& report) {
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
    for (const auto& [name, points] : report.lists()) {
        text += fmt::format(",\"{}\":[", name);
        for (const SweepPoint& point : *points) {
            Answer answer(*report.problem, point, point.seconds, report.options->mesh);
            if (point.solved())
                answer.evaluate_at(output_points(report.at, *report.problem, point.solution, "json",
                                                 report.options->tolerance, false));
            text +=
                (&point == points->data() ? "" : ",") + answer.json({{"value", point.value}, {"branch", point.branch}});
        }
        text += "]";
    }
    return text + "}";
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
std::function<bool(const Sweep&)> observer_for(const std::string& name, const Question& question) {
    return [name, &question, last = std::chrono::steady_clock::now()](const Sweep& sweep) mutable {
        if (const auto now = std::chrono::steady_clock::now(); now - last > between_reports) {
            last = now;
            fmt::print(stderr, "{} points, {} folds, {} branch points; branch {} is at {} = {:.6g}\n",
                       sweep.points.size(), sweep.folds.size(), sweep.branch_points.size(), sweep.points.back().branch,
                       name, sweep.points.back().value);
        }
        return !question.is_interrupted();
    };
}

class SweepReply final : public Reply {
public:
    explicit SweepReply(Question asked)
        : Reply(std::move(asked)),
          over_(arguments(), source(), {settings_of(arguments())}),
          reading_(over_.reading_at(over_.values[0])),
          problem_(source().make(reading_)),
          settings_(question(), *problem_),
          report_{problem_.get(), &over_, &settings_.options} {
        if (problem_->shape().eigenvalue_power > 0)
            throw bvplab::InputError(fmt::format("{0} is an eigenproblem. Use: bvplab eigen {0} --over {1}",
                                                 arguments().operands()[0], arguments().text("over")));
        if (arguments().has("switch") && !over_.is_range)
            throw bvplab::InputError("--switch needs a range, as in --over NAME=FROM:TO.");
        for (const std::string& text : arguments().all("show")) show(text);
        report_.at = requested_points(arguments(), *problem_, over_.moves_ends);
        follow();
        if (report_.shown.empty() && has_solution()) show(usual_quantity(*problem_, report_.sweep));
    }

    [[nodiscard]] const bvplab::Outcome& outcome() const override { return report_.sweep; }
    [[nodiscard]] std::string json() const override { return json_of(report_); }

    [[nodiscard]] std::vector<Found> found() const override {
        std::vector<Found> all;
        for (const auto& list : report_.lists()) {
            for (const SweepPoint& point : *list.second) all.push_back(found_in(*problem_, point));
        }
        return all;
    }

    [[nodiscard]] std::vector<reports::Chart> charts() const override {
        if (!has_solution()) return {};
        return diagram(source().name(), over_.name, *problem_, report_.sweep, report_.shown, !over_.is_range);
    }

    void print(const std::string& format) override {
        if (format == "json") fmt::print("{}\n", json());
        if (format == "csv") print_csv(rows_of(report_, report_.sweep.points, true));
        if (format == "table" && !report_.sweep.points.empty()) print_summary(report_, source());
        if (!outcome().solved())
            warn(fmt::format("the sweep of {} is not complete: {}.", source().name(), outcome().message));
    }

private:
    void show(const std::string& text) {
        report_.shown.push_back({text, source().probe({text, "--show", false, over_.name}, reading_)});
    }

    void follow() {
        const bvplab::Family family = source().family(reading_, over_.name);
        bvplab::SweepOptions options{settings_.options, {}, arguments().has("switch")};
        options.max_points = arguments().count("max-points", 1'000'000).value_or(options.max_points);
        options.observer = observer_for(over_.name, question());
        if (arguments().has("until"))
            options.until = source().probe({arguments().text("until"), "--until", true, over_.name}, reading_);
        std::tie(report_.sweep, report_.seconds) = timed(arguments(), [&] {
            return over_.is_range ? sweep(family, over_.values[0], over_.values[1], options)
                                  : sweep(family, over_.values, options);
        });
    }

    [[nodiscard]] bool has_solution() const {
        return std::ranges::any_of(report_.sweep.points, [](const SweepPoint& point) { return point.solved(); });
    }

    Over over_;
    bvplab::ReadOptions reading_;
    std::unique_ptr<bvplab::Problem> problem_;
    SolveSettings settings_;
    Report report_;
};

std::unique_ptr<Reply> reply_to_sweep(Question question) { return std::make_unique<SweepReply>(std::move(question)); }

}  // namespace

const Inquiry& sweep_inquiry() {
    static const Inquiry inquiry{sweep_usage(), reply_to_sweep};
    return inquiry;
}

}  // namespace harness

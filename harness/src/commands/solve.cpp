#include "commands/answer.hpp"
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

std::function<Result()> solver_for(const Question& question, const bvplab::ReadOptions& reading, const Problem& problem,
                                   const bvplab::SolveOptions& options) {
    if (!question.arguments.has("continue")) return [&] { return solve(problem, options); };
    const auto [name, start] = name_and_value(question.arguments.text("continue"), "continue");
    std::vector<bvplab::Setting> at_start = reading.settings;
    at_start.push_back({name, start});
    const double from = parameter_value(*question.source, at_start, name);
    const double to = parameter_value(*question.source, reading.settings, name);
    const bvplab::Family family = question.source->family(reading, name);
    return [=, &options] { return bvplab::solve_by_continuation(family, from, to, options); };
}

class SolveReply final : public Reply {
public:
    SolveReply(Question asked, const bvplab::ReadOptions& reading, std::shared_ptr<const Problem> problem)
        : Reply(std::move(asked)),
          problem_(std::move(problem)),
          points_(requested_points(arguments(), *problem_)),
          settings_(question(), *problem_),
          answer_(solve_it(reading)) {}

    [[nodiscard]] const bvplab::Outcome& outcome() const override { return answer_.result(); }
    [[nodiscard]] std::string json() const override { return evaluated("json").json(); }
    void measure() override {
        if (!outcome().solved()) return;
        const Truth truth(*problem_, nullptr);
        complaint_ = truth.complaint();
        answer_.measure_against(truth);
    }
    [[nodiscard]] std::vector<Found> found() const override { return {found_in(*problem_, answer_.result())}; }
    [[nodiscard]] std::vector<reports::Chart> charts() const override {
        return outcome().solved() ? answer_.charts(source().name()) : std::vector<reports::Chart>();
    }

    void print(const std::string& format) override {
        warn_of(outcome(), source());
        measure();
        warn_of_truth();
        if (format == "json") fmt::print("{}\n", json());
        if (!outcome().solved()) return;
        if (format == "csv") print_csv(evaluated(format).csv_rows());
        if (format == "table") evaluated(format).print_summary(source(), !points_.empty());
    }

private:
    [[nodiscard]] Answer solve_it(const bvplab::ReadOptions& reading) const {
        auto [result, seconds] = timed(arguments(), solver_for(question(), reading, *problem_, settings_.options));
        if (result.status == bvplab::Status::no_solution && !standard_form_of(*problem_).shape().linear)
            result.message += fold_advice(question(), reading, *problem_);
        return {*problem_, std::move(result), seconds, settings_.options.mesh};
    }

    [[nodiscard]] Answer evaluated(const std::string& format) const {
        Answer answer = answer_;
        if (outcome().solved())
            answer.evaluate_at(
                output_points(points_, *problem_, answer.result().solution, format, settings_.options.tolerance));
        return answer;
    }

    void warn_of_truth() const {
        if (!complaint_.empty()) warn("warning: " + complaint_ + ", so it is not used.");
        const double error = answer_.error().value_or(TrueError()).largest;
        if (settings_.options.intervals > 0 || !(error > std::max(10 * settings_.options.tolerance, 1e-9))) return;
        warn(
            fmt::format("warning: the answer is a relative {:.1e} from the problem's {} values. Either the answer is "
                        "wrong, or they are: they may be rounded, or belong to another solution.",
                        error, answer_.error_source()));
    }

    std::shared_ptr<const Problem> problem_;
    std::vector<double> points_;
    SolveSettings settings_;
    Answer answer_;
    std::string complaint_;
};

std::unique_ptr<Reply> reply_to_solve(Question question) {
    const Arguments& arguments = question.arguments;
    bvplab::ReadOptions reading{settings_of(arguments)};
    for (const std::string& text : arguments.all("manufactured"))
        reading.manufactured.push_back(name_and_value(text, "manufactured"));
    std::shared_ptr<const Problem> problem = question.source->shared(reading);
    if (problem->shape().eigenvalue_power > 0) {
        throw bvplab::InputError(fmt::format("{0} is an eigenproblem. Use: bvplab eigen {0}", arguments.operands()[0]));
    }
    if (arguments.has("all")) return reply_with_all_solutions(std::move(question), std::move(problem));
    return std::make_unique<SolveReply>(std::move(question), reading, std::move(problem));
}

}  // namespace

const Inquiry& solve_inquiry() {
    static const Inquiry inquiry{solve_usage(), reply_to_solve};
    return inquiry;
}

}  // namespace harness

#include "commands/eigen_over.hpp"

#include "commands/solving.hpp"
#include "commands/spectrum_answer.hpp"

#include <reports/chart.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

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

class Spectra final : public Reply {
public:
    Spectra(Question asked, const Over& over, const bvplab::Problem& first, std::size_t count)
        : Reply(std::move(asked)), name_(over.name), count_(count) {
        requested_points(arguments(), first, over.moves_ends);
        SolveSettings settings(question(), first);
        if (settings.options.nonlinear == "none") settings.options.nonlinear.clear();
        for (const double value : values_of(over)) {
            add(value, source().make(over.reading_at(value)), settings.options);
            if (!question().is_interrupted()) continue;
            outcome_ = {bvplab::Status::not_converged, fmt::format("it was interrupted at the value {:g}", value)};
            break;
        }
    }

    [[nodiscard]] const bvplab::Outcome& outcome() const override { return outcome_; }

    [[nodiscard]] std::string json() const override {
        double seconds = 0;
        Words each;
        for (const Point& point : points_) {
            seconds += point.answer.seconds;
            each.push_back(json_of(point.answer, {{"value", point.value}}));
        }
        std::string text = json_line({{"status", status_word(outcome_)},
                                      {"message", outcome_.message},
                                      {"seconds", seconds},
                                      {"parameter", name_}});
        text.pop_back();
        return fmt::format("{},\"points\":[{}]}}", text, fmt::join(each, ","));
    }

    [[nodiscard]] std::vector<Found> found() const override {
        std::vector<Found> all;
        for (const Point& point : points_) std::ranges::copy(point.answer.eigenfunctions(), std::back_inserter(all));
        return all;
    }

    [[nodiscard]] std::vector<reports::Chart> charts() const override {
        return {chart_of(points_, source().name(), name_)};
    }

    void print(const std::string& format) override {
        if (format == "json") fmt::print("{}\n", json());
        if (format == "csv") print_csv(rows_of(points_, name_, count_, true));
        if (format == "table") print_table(rows_of(points_, name_, count_, false), 0);
        if (!outcome_.solved())
            warn(fmt::format("the sweep of {} is not complete: {}.", source().name(), outcome_.message));
    }

private:
    void add(double value, std::unique_ptr<bvplab::Problem> problem, const bvplab::SolveOptions& options) {
        auto [spectrum, seconds] = timed(arguments(), [&] { return eigenvalues(*problem, count_, options); });
        SpectrumAnswer answer{problem.get(), std::move(spectrum), seconds, options.mesh};
        if (answer.function_count() > 0)
            answer.x = output_points(requested_points(arguments(), *problem, true), *problem,
                                     answer.spectrum.eigenfunctions[0], "json", 0, false);
        if (!answer.spectrum.solved() && outcome_.solved())
            outcome_ = {answer.spectrum.status, fmt::format("at the value {:g}, {}", value, answer.spectrum.message)};
        points_.push_back({value, std::move(problem), std::move(answer)});
    }

    std::string name_;
    std::size_t count_;
    std::vector<Point> points_;
    bvplab::Outcome outcome_ = bvplab::Outcome::success();
};

}  // namespace

std::unique_ptr<Reply> reply_with_spectra(Question question, const Over& over, const bvplab::Problem& first,
                                          std::size_t count) {
    return std::make_unique<Spectra>(std::move(question), over, first, count);
}

}  // namespace harness

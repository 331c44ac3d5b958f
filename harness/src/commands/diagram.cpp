#include "commands/diagram.hpp"

#include "measure/curves.hpp"

#include <bvplab/internal/posed.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace harness {
namespace {

using bvplab::Sweep;
using bvplab::SweepPoint;
using Look = reports::Curve::Look;

constexpr std::size_t drawn_solutions = 6;
constexpr std::size_t most_functions = 4;
/// From this ratio, an axis of positive values goes by decades.
constexpr double decades = 300;

std::vector<const SweepPoint*> solved_points(const Sweep& sweep) {
    std::vector<const SweepPoint*> solved;
    for (const SweepPoint& point : sweep.points) {
        if (point.solved()) solved.push_back(&point);
    }
    return solved;
}

/// Each special point goes between the two points that it lengthens the way least between.
void thread_in(std::vector<reports::Point>& line, reports::Point special, reports::Point spans) {
    const auto distance = [&](reports::Point a, reports::Point b) {
        return std::hypot((a.x - b.x) / spans.x, (a.y - b.y) / spans.y);
    };
    std::size_t best = 0;
    double least = HUGE_VAL;
    for (std::size_t i = 1; i < line.size(); ++i) {
        const double detour =
            distance(line[i - 1], special) + distance(special, line[i]) - distance(line[i - 1], line[i]);
        if (detour < least) std::tie(least, best) = std::pair(detour, i);
    }
    if (best > 0) line.insert(line.begin() + static_cast<std::ptrdiff_t>(best), special);
}

reports::Chart branches_chart(const std::string& title, const std::string& parameter, const Sweep& sweep,
                              const Shown& shown, bool is_list) {
    const auto place = [&](const SweepPoint& point) { return reports::Point{point.value, shown.probe(point)}; };
    reports::Chart chart{title + ": " + shown.label, {parameter}, {shown.label}};
    std::vector<reports::Point> all;
    for (const bvplab::Branch& branch : sweep.branches) {
        const std::size_t index = chart.curves.size();
        reports::Curve& curve = chart.curves.emplace_back(reports::Curve{
            fmt::format("branch {}", index + 1), {}, is_list ? Look::line_and_markers : Look::line, index});
        if (branch.branch_point) curve.points.push_back(place(sweep.branch_points[*branch.branch_point]));
        for (const SweepPoint* point : solved_points(sweep)) {
            if (point->branch == index + 1) curve.points.push_back(all.emplace_back(place(*point)));
        }
        if (branch.end == bvplab::Branch::End::closed) curve.points.push_back(reports::Point(curve.points[0]));
    }
    const auto [left, right] = std::ranges::minmax(all, {}, &reports::Point::x);
    const auto [low, high] = std::ranges::minmax(all, {}, &reports::Point::y);
    chart.x.is_logarithmic = left.x > 0 && right.x > decades * left.x;
    chart.y.is_logarithmic = chart.x.is_logarithmic && low.y > 0 && high.y > decades * low.y;
    for (const auto* special : {&sweep.folds, &sweep.branch_points}) {
        reports::Curve marks{special == &sweep.folds ? "fold" : "branch point", {}, Look::markers, chart.curves.size()};
        for (const SweepPoint& point : *special) {
            marks.points.push_back(place(point));
            thread_in(chart.curves[point.branch - 1].points, place(point),
                      {right.x - left.x, high.y > low.y ? high.y - low.y : 1});
        }
        if (!marks.points.empty()) chart.curves.push_back(std::move(marks));
    }
    return chart;
}

}  // namespace

std::string usual_quantity(const bvplab::Problem& problem, const Sweep& sweep) {
    const std::vector<const SweepPoint*> points = solved_points(sweep);
    for (const bvplab::Output& output : points[0]->outputs) {
        if (output.kind == bvplab::Output::Kind::number) return output.name;
    }
    const std::string& name = problem.shape().functions[0].name;
    const auto ends = [&](const SweepPoint* point) { return ends_of(problem, point->solution); };
    if (has_infinite_end(problem) ||
        !std::ranges::all_of(points, [&](const SweepPoint* point) { return ends(point) == ends(points[0]); }))
        return has_infinite_end(problem) && std::isfinite(problem.left())
                   ? fmt::format("{}({:g})", problem.quantity_name(problem.first_state(1) - 1), problem.left())
                   : fmt::format("maximum(abs({}))", name);
    double best = 0;
    double widest = -1;
    for (const double share : {0.5, 0.0, 1.0, 0.25, 0.75}) {
        const double x = std::lerp(ends(points[0])[0], ends(points[0])[1], share);
        double length = 0;
        for (std::size_t i = 1; i < points.size(); ++i)
            length += std::abs(points[i]->solution(x) - points[i - 1]->solution(x));
        if (length > 1.01 * widest) std::tie(widest, best) = std::pair(length, x);
    }
    return fmt::format("{}({:g})", name, best);
}

std::vector<reports::Chart> diagram(const std::string& title, const std::string& parameter,
                                    const bvplab::Problem& problem, const Sweep& sweep, std::span<const Shown> shown,
                                    bool is_list) {
    std::vector<reports::Chart> charts;
    for (const Shown& each : shown) charts.push_back(branches_chart(title, parameter, sweep, each, is_list));
    const std::vector<const SweepPoint*> points = solved_points(sweep);
    const std::size_t count = std::min(points.size(), drawn_solutions);
    for (std::size_t function = 0; function < std::min(problem.function_count(), most_functions); ++function) {
        const std::string& name = problem.shape().functions[function].name;
        reports::Chart& chart =
            charts.emplace_back(reports::Chart{title + ": some of the solutions", {problem.shape().variable}, {name}});
        for (std::size_t i = 0; i < count; ++i) {
            const SweepPoint& point = *points[(i + 1) * points.size() / count - 1];
            const std::string branch = sweep.branches.size() > 1 ? fmt::format(", branch {}", point.branch) : "";
            chart.curves.push_back(
                {fmt::format("{} = {:.4g}{}", parameter, point.value, branch),
                 curve_at(point.solution, function, drawing_points(visible_mesh(problem, {&point.solution, 1}), 600)),
                 Look::line, i});
        }
    }
    return charts;
}

}  // namespace harness

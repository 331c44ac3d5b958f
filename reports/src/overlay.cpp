// The methods' functions drawn over the true solution.
#include "sections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace reports {
namespace {

constexpr std::size_t most_methods = 5;
/// The style whose colour is black.
constexpr std::size_t style_of_truth = 6;
/// A layer ends where the slope has fallen to this share of the steepest, and the zoom shows this many times its width.
constexpr double edge_of_layer = 0.05;
constexpr double zoom_widths = 3;
/// A wider window than this share of the interval would show nothing new.
constexpr double widest_zoom = 0.4;

/// One method of each plugin and mesh family comes before the second of any.
std::vector<Curve> method_curves(const Analysis& analysis, const ProblemResults& problem) {
    std::vector<Curve> firsts;
    std::vector<Curve> others;
    std::set<std::string> seen;
    for (const Group& group : problem.groups) {
        const Runs runs = group.all();
        const auto run = std::ranges::find_if(runs, [](const Record* record) { return !record->curve.points.empty(); });
        if (run == runs.end()) continue;
        Curve curve{label_of({*run}) + ", " + (*run)->goal(), (*run)->curve.points, Curve::Look::line,
                    analysis.style_of(group.discretization)};
        curve.style += curve.style % 7 == style_of_truth ? 1 : 0;
        curve.marked = (*run)->curve.ticks;
        const std::string& name = (*run)->bare_discretization;
        (seen.insert(name.substr(0, name.find(':')) + (*run)->mesh_family).second ? firsts : others)
            .push_back(std::move(curve));
    }
    firsts.insert(firsts.end(), others.begin(), others.end());
    firsts.resize(std::min(firsts.size(), most_methods));
    return firsts;
}

/// The part of a broken line from one place to another.
std::vector<Point> between(const std::vector<Point>& points, double from, double to) {
    std::vector<Point> part;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Point here = points[i];
        const Point before = points[i == 0 ? 0 : i - 1];
        for (const double edge : {from, to}) {
            if (before.x < edge && edge < here.x)
                part.push_back({edge, std::lerp(before.y, here.y, (edge - before.x) / (here.x - before.x))});
        }
        if (from <= here.x && here.x <= to) part.push_back(here);
    }
    return part;
}

}  // namespace

std::optional<std::pair<double, double>> layer_of(const std::vector<Point>& points) {
    if (points.size() < 3) return std::nullopt;
    const auto slope = [&](std::size_t i) {
        const double run = points[i + 1].x - points[i].x;
        return run > 0 ? std::abs(points[i + 1].y - points[i].y) / run : 0;
    };
    std::size_t steepest = 0;
    for (std::size_t i = 1; i + 1 < points.size(); ++i) steepest = slope(i) > slope(steepest) ? i : steepest;
    std::size_t first = steepest;
    std::size_t last = steepest + 1;
    while (first > 0 && slope(first - 1) >= edge_of_layer * slope(steepest)) --first;
    while (last + 1 < points.size() && slope(last) >= edge_of_layer * slope(steepest)) ++last;
    const double margin =
        (zoom_widths - 1) * (points[last].x - points[first].x) / (first == 0 || last + 1 == points.size() ? 1 : 2);
    const double from = std::max(points.front().x, points[first].x - margin);
    const double to = std::min(points.back().x, points[last].x + margin);
    return to - from < widest_zoom * (points.back().x - points.front().x) ? std::optional(std::pair(from, to))
                                                                          : std::nullopt;
}

std::vector<Figure> overlay_figures(const Analysis& analysis, const ProblemResults& problem) {
    const ProblemCard& card = analysis.card_of(problem);
    std::vector<Curve> curves = method_curves(analysis, problem);
    if (curves.empty() || card.solution.empty()) return {};
    const Curve& truth = card.solution[0];
    Chart whole{problem.name + ": methods on the solution", {card.variable}, {truth.label}, std::move(curves)};
    whole.curves.insert(whole.curves.begin(), {"true solution", truth.points, Curve::Look::line, style_of_truth});
    whole.keeps_twins = true;
    std::vector<Figure> figures{
        {"overlay", whole, "Each method's own function on its coarsest mesh, with its nodes marked."}};
    const auto layer = layer_of(truth.points);
    if (!layer) return figures;

    // The places in a thin layer differ in their last digits, so they are counted from its end or its middle.
    const double origin = layer->first == truth.points.front().x ? layer->first
                          : layer->second == truth.points.back().x
                              ? layer->second
                              : std::stod(fmt::format("{:.6g}", (layer->first + layer->second) / 2));
    Chart zoom = std::move(whole);
    zoom.title = problem.name + ": the layer";
    if (origin != 0) zoom.x.label += fmt::format(" {} {:.6g}", origin > 0 ? "−" : "+", std::abs(origin));
    for (Curve& curve : zoom.curves) {
        curve.points = between(curve.points, layer->first, layer->second);
        for (Point& point : curve.points) point.x -= origin;
        for (double& x : curve.marked) x -= origin;
    }
    figures.push_back({"layer", std::move(zoom), "The same, where the solution is steepest."});
    return figures;
}

}  // namespace reports

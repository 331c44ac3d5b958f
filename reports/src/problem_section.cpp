#include "escape.hpp"
#include "sections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace reports {
namespace {

std::vector<Point> points_of(const Runs& runs, double Record::*x, double Record::*y) {
    std::vector<Point> points;
    for (const Record* run : runs) {
        if (run->is_solved()) points.push_back({run->*x, y == &Record::error ? std::max(run->error, 1e-16) : run->*y});
        if (run->is_solved() && x == &Record::error) points.back().x = std::max(run->error, 1e-16);
    }
    return points;
}

/// Solvers that converge on one discrete system should give one error.
bool deviates(const Series& series, const Series& usual) {
    return std::ranges::any_of(series.fixed, [&](const Record* run) {
        const auto same = std::ranges::find(usual.fixed, run->mesh, [](const Record* other) { return other->mesh; });
        return same != usual.fixed.end() && std::abs(run->error - (*same)->error) > 0.05 * run->error + 1e-9;
    });
}

Figure convergence(const Analysis& analysis, const ProblemResults& problem) {
    Chart chart{problem.name + ": convergence", {"intervals", true}, {"largest relative error", true}};
    std::set<int> slopes;
    std::vector<Curve> deviants;
    for (const Group& group : problem.groups) {
        const Series* usual = group.representative();
        if (usual == nullptr) continue;
        chart.curves.push_back({label_of(usual->fixed), points_of(usual->fixed, &Record::intervals, &Record::error),
                                Curve::Look::line_and_markers, analysis.style_of(group.discretization)});
        const double declared = usual->finest()->declared_order;
        if (declared >= 1 && declared < 40 && slopes.size() < 6) slopes.insert(static_cast<int>(declared));
        for (const Series& series : group.series) {
            if (!deviates(series, *usual)) continue;
            deviants.push_back({series.first->method(), points_of(series.fixed, &Record::intervals, &Record::error),
                                Curve::Look::markers, analysis.discretizations.size() + deviants.size()});
        }
    }
    chart.curves.insert(chart.curves.end(), deviants.begin(), deviants.end());
    // One run that diverged would flatten all the others.
    for (Curve& curve : chart.curves) std::erase_if(curve.points, [](Point point) { return point.y > 1e3; });
    chart.slopes.assign(slopes.begin(), slopes.end());
    return {"convergence", std::move(chart),
            "On fixed meshes, without errors above 1000. The dashed guides have the slopes of the declared orders."};
}

Figure by_degree(const Analysis& analysis, const ProblemResults& problem) {
    Chart chart{problem.name + ": error against degree", {"degree"}, {"largest relative error", true}};
    for (const Group& group : problem.groups) {
        const Series* usual = group.representative();
        if (usual == nullptr || !usual->finest()->is_exponential) continue;
        chart.curves.push_back({group.discretization, points_of(usual->fixed, &Record::mesh, &Record::error),
                                Curve::Look::line_and_markers, analysis.style_of(group.discretization)});
    }
    return {"degree", std::move(chart), "Exponential convergence is a straight line, down to rounding."};
}

Figure timings(const Analysis& analysis, const ProblemResults& problem) {
    Chart chart{problem.name + ": time on a fixed mesh", {"intervals", true}, {"seconds", true}};
    for (const Group& group : problem.groups) {
        const Series* usual = group.representative();
        if (usual == nullptr) continue;
        chart.curves.push_back({label_of(usual->fixed) + by_time.mark(*usual->first),
                                points_of(usual->fixed, &Record::intervals, &Record::seconds),
                                Curve::Look::line_and_markers, analysis.style_of(group.discretization),
                                usual->first->method()});
    }
    return {"timings", std::move(chart),
            "Each discretization with its quickest solvers, and without an error estimate."};
}

Figure work_precision(const Analysis& analysis, const ProblemResults& problem) {
    Chart chart{problem.name + ": work and precision", {"true error", true}, {analysis.cost.axis, true}};
    bool adapts = false;
    for (const Group& group : problem.groups) {
        const Runs runs = group.work_precision();
        if (runs.empty()) continue;
        adapts = adapts || runs[0]->is_adaptive();
        chart.curves.push_back({label_of(runs) + analysis.cost.mark(*runs[0]),
                                points_of(runs, &Record::error, analysis.cost.field), Curve::Look::line_and_markers,
                                analysis.style_of(group.discretization), runs[0]->method()});
    }
    return {"work-precision", std::move(chart),
            adapts ? "Whole adaptive solves, at the error that they achieved. Lower left is better."
                   : "On fixed meshes. Lower left is better."};
}

Figure error_profile(const Analysis& analysis, const ProblemResults& problem, const std::string& variable) {
    constexpr std::size_t most = 4;
    Chart chart{problem.name + ": error along the interval", {variable}, {"relative error", true}};
    std::set<std::string> plugins;
    for (const Group& group : problem.groups) {
        for (const Series& series : group.series) {
            for (const Record* run : series.all()) {
                if (run->profile.points.empty() || plugins.size() == most) continue;
                if (!plugins.insert(group.discretization.substr(0, group.discretization.find(':'))).second) continue;
                Curve& curve = chart.curves.emplace_back(run->profile);
                curve.label = label_of({run}) + ", " + run->goal();
                curve.style = analysis.style_of(group.discretization);
                for (Point& point : curve.points) point.y = std::max(point.y, 1e-16);
            }
        }
    }
    return {"error", std::move(chart), "The largest error near each point. The strips show the nodes of the meshes."};
}

Figure solution(const ProblemResults& problem, const ProblemCard& card) {
    Chart chart{problem.name + ": solution",
                {card.variable},
                {card.solution.size() == 1 ? card.solution[0].label : "value"},
                card.solution};
    std::vector<double> sizes;
    for (Curve& curve : chart.curves) {
        curve.style = sizes.size();
        sizes.push_back(1e-300);
        for (const Point& point : curve.points) sizes.back() = std::max(sizes.back(), std::abs(point.y));
    }
    if (!sizes.empty() && std::ranges::max(sizes) > 20 * std::ranges::min(sizes)) {
        chart.y.label = "value over its largest magnitude";
        for (Curve& curve : chart.curves) {
            for (Point& point : curve.points) point.y /= sizes[curve.style];
            if (sizes[curve.style] > 1e-300) curve.label += fmt::format(" / {:.2g}", sizes[curve.style]);
        }
    }
    return {"solution", std::move(chart)};
}

Cell judged_order(const Series& series, double Record::*error, double declared) {
    Cell cell = order_cell(series.order(error).value_or(NAN));
    if (judge_order(series.order(error), declared, *series.finest()) != Verdict::lower) return cell;
    return {cell.text + " (low)", cell.rank, Cell::Mood::bad};
}

Table order_table(const ProblemResults& problem) {
    Table table{"Errors on the finest mesh, and orders",
                {"discretization", "intervals", "largest error", "at nodes", "L2", "order", "declared",
                 "order at nodes", "declared"}};
    for (const Group& group : problem.groups) {
        const Series* usual = group.representative();
        if (usual == nullptr) continue;
        const Record& run = *usual->finest();
        table.rows.push_back({{label_of(usual->fixed)},
                              count_cell(run.intervals),
                              error_cell(run.error),
                              error_cell(run.error_nodes),
                              error_cell(run.error_l2),
                              judged_order(*usual, &Record::error, run.declared_order),
                              count_cell(run.declared_order),
                              judged_order(*usual, &Record::error_nodes, run.declared_order_nodes),
                              count_cell(run.declared_order_nodes)});
    }
    return table;
}

Table combination_table(const ProblemResults& problem) {
    Table table{"Every combination, at its last solved run",
                {"method", "solved", "run", "error", "iterations", "evaluations", "time", "spread", "checking"},
                {},
                true};
    for (const Group& group : problem.groups) {
        for (const Series& series : group.series) {
            const Runs runs = series.all();
            const Record* last = series.finest();
            for (const Record* run : series.adaptive)
                last = run->is_solved() && series.finest() == nullptr ? run : last;
            if (last == nullptr) continue;
            const auto solved = std::ranges::count_if(runs, [](const Record* run) { return run->is_solved(); });
            const Cell spread = std::isnan(last->seconds_spread)
                                    ? count_cell(NAN)
                                    : Cell{fmt::format("{:.0f}%", 100 * last->seconds_spread), last->seconds_spread};
            Cell time = time_cell(last->seconds);
            time.text += by_time.mark(*last);
            table.rows.push_back({{label_of({last}) + (last->solvers().empty() ? "" : " + ") + last->solvers()},
                                  {fmt::format("{}/{}", solved, runs.size())},
                                  {last->goal()},
                                  error_cell(last->error),
                                  count_cell(last->iterations),
                                  count_cell(last->evaluations),
                                  time,
                                  spread,
                                  time_cell(last->checking_seconds)});
        }
    }
    return table;
}

Table failure_table(const ProblemResults& problem) {
    Table table{"Failures", {"method", "runs", "first", "status", "reason"}, {}, true};
    for (const Group& group : problem.groups) {
        for (const Series& series : group.series) {
            Runs runs = series.all();
            std::erase_if(runs, [](const Record* run) { return !run->has_failed(); });
            if (runs.empty()) continue;
            table.rows.push_back({{runs[0]->method()},
                                  count_cell(static_cast<double>(runs.size())),
                                  {runs[0]->goal()},
                                  {runs[0]->status, NAN, Cell::Mood::bad},
                                  {shortened(runs[0]->message, 220)}});
        }
    }
    table.is_folded = table.rows.size() > 4;
    return table;
}

std::string error_source(const ProblemResults& problem) {
    for (const Group& group : problem.groups) {
        for (const Series& series : group.series) {
            for (const Record* run : series.all()) {
                if (run->error_source == "exact") return "Errors are measured against the exact solution.";
                if (run->error_source == "double-mesh")
                    return "Errors are measured against the same method on the bisected mesh.";
                if (run->error_source == "reference") return "Errors are measured at reference values only.";
                if (run->error_source == "finer-solve")
                    return "There is no usable closed form: errors are measured against a much finer solve.";
            }
        }
    }
    return {};
}

}  // namespace

Section problem_section(const Analysis& analysis, const ProblemResults& problem, std::size_t number) {
    const ProblemCard& card = analysis.card_of(problem);
    Section section{
        Section::Role::problem, problem.name + (card.title.empty() ? "" : ": " + card.title), {card.formulas}};
    section.blocks.emplace_back(Paragraph{(card.parameters.empty() ? "" : card.parameters + ". ") +
                                          (card.source.empty() ? "" : "Source: " + card.source + ". ") +
                                          error_source(problem)});
    if (!card.complaint.empty()) section.blocks.emplace_back(Paragraph{card.complaint + ", so it is not used.", true});
    std::vector<Figure> figures{solution(problem, card),      convergence(analysis, problem),
                                by_degree(analysis, problem), work_precision(analysis, problem),
                                timings(analysis, problem),   error_profile(analysis, problem, card.variable)};
    std::ranges::move(overlay_figures(analysis, problem), std::back_inserter(figures));
    figures.insert(figures.end(), {residual_figure(problem), linear_iteration_figure(problem)});
    figures = tidied(std::move(figures));
    for (Figure& figure : figures) figure.name.insert(0, file_stem(problem.name.substr(0, 40), number) + "-");
    section.blocks.insert(section.blocks.end(),
                          {std::move(figures), order_table(problem), linear_iteration_table(problem),
                           failure_table(problem), combination_table(problem)});
    return section;
}

}  // namespace reports

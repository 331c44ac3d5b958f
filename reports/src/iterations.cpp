// How the solvers converge: residuals against iterations, and linear iterations against the mesh.
#include "sections.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace reports {
namespace {

/// A linear problem takes one step, and perhaps a second for its rounding.
constexpr std::size_t shortest_history = 4;
/// Beside a solver that needs more iterations than this, the others would vanish on a linear axis.
constexpr std::size_t longest_on_linear_axis = 100;

/// One run of each nonlinear solver, on the discretization and the mesh that most of them have solved.
Runs most_compared(const ProblemResults& problem) {
    Runs best;
    for (const Group& group : problem.groups) {
        std::map<double, std::map<std::string, const Record*>, std::greater<>> by_mesh;
        for (const Record* run : group.all()) {
            if (!run->residuals.empty() && !std::isnan(run->mesh)) by_mesh[run->mesh].emplace(run->nonlinear, run);
        }
        for (const auto& on_mesh : by_mesh) {
            if (on_mesh.second.size() <= best.size()) continue;
            best.clear();
            for (const auto& solver : on_mesh.second) best.push_back(solver.second);
        }
    }
    return best;
}

/// The series whose linear solver iterates.
std::vector<const Series*> iterating(const ProblemResults& problem) {
    std::vector<const Series*> found;
    for (const Group& group : problem.groups) {
        for (const Series& series : group.series) {
            if (std::ranges::any_of(series.fixed, [](const Record* run) { return run->linear_iterations > 0; }))
                found.push_back(&series);
        }
    }
    return found;
}

}  // namespace

Figure residual_figure(const ProblemResults& problem) {
    const Runs runs = most_compared(problem);
    std::size_t longest = 0;
    for (const Record* run : runs) longest = std::max(longest, run->residuals.size());
    if (longest < shortest_history) return {"residuals", {}};
    const bool is_long = longest > longest_on_linear_axis;
    Chart chart{
        problem.name + ": residuals", {is_long ? "iteration + 1" : "iteration", is_long}, {"largest residual", true}};
    for (std::size_t i = 0; !is_long && i < longest; ++i) chart.x.ticks.push_back(static_cast<double>(i));
    for (const Record* run : runs) {
        const bool has_markers = run->residuals.size() <= longest_on_linear_axis / 2;
        Curve curve{
            run->nonlinear, {}, has_markers ? Curve::Look::line_and_markers : Curve::Look::line, chart.curves.size()};
        for (const double residual : run->residuals)
            curve.points.push_back({static_cast<double>(curve.points.size() + (is_long ? 1 : 0)), residual});
        chart.curves.push_back(std::move(curve));
    }
    return {"residuals", std::move(chart), fmt::format("With {}, {}.", label_of({runs[0]}), runs[0]->goal())};
}

Figure linear_iteration_figure(const ProblemResults& problem) {
    Chart chart{problem.name + ": linear iterations", {"intervals", true}, {"linear iterations", true}};
    for (const Series* series : iterating(problem)) {
        Curve curve{series->first->method(), {}, Curve::Look::line_and_markers, chart.curves.size()};
        for (const Record* run : series->fixed) curve.points.push_back({run->mesh, run->linear_iterations});
        chart.curves.push_back(std::move(curve));
    }
    return {"linear-iterations", std::move(chart), "The total over all linear systems of a solve."};
}

Table linear_iteration_table(const ProblemResults& problem) {
    std::map<double, std::size_t> columns;
    const std::vector<const Series*> all = iterating(problem);
    for (const Series* series : all) {
        for (const Record* run : series->fixed) {
            if (!std::isnan(run->mesh)) columns[run->mesh];
        }
    }
    Table table{"Linear iterations", {"method"}, {}, all.size() > 4};
    for (auto& [mesh, column] : columns) {
        column = table.columns.size();
        table.columns.push_back(fmt::format("N = {:.0f}", mesh));
    }
    for (const Series* series : all) {
        std::vector<Cell>& row = table.rows.emplace_back(table.columns.size(), count_cell(NAN));
        row[0] = {series->first->method()};
        for (const Record* run : series->fixed) {
            if (!std::isnan(run->mesh)) row[columns.at(run->mesh)] = count_cell(run->linear_iterations);
        }
    }
    return table;
}

}  // namespace reports

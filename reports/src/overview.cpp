// Figures and tables across all problems.
#include "sections.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace reports {
namespace {

/// Of a discretization's runs on all problems: those that adapt if `adaptive` and there are any, else the others.
std::string label_across(const Analysis& analysis, const std::string& name, bool adaptive) {
    std::array<Runs, 2> runs;
    for (const Record& record : analysis.results->records) {
        if (record.discretization == name) runs.at(record.is_adaptive() ? 1 : 0).push_back(&record);
    }
    return label_of(runs[0].empty() || (adaptive && !runs[1].empty()) ? runs[1] : runs[0]);
}

/// Dolan and Moré, Mathematical Programming 91 (2002): the share of the problems that a method solves within a
/// given factor of the least cost.
Figure performance_profile(const Analysis& analysis, double accuracy) {
    std::map<std::string, std::vector<double>> ratios;
    std::map<std::string, std::string> marks;
    const CostMeasure& cost = analysis.cost;
    double largest = 2;
    for (const ProblemResults& problem : analysis.problems) {
        double best = HUGE_VAL;
        for (const Group& group : problem.groups) {
            if (const Record* run = group.cheapest(accuracy, cost)) best = std::min(best, cost.of(*run));
        }
        for (const Group& group : problem.groups) {
            const Record* run = group.cheapest(accuracy, cost);
            if (run == nullptr) continue;
            largest = std::max(largest, ratios[group.discretization].emplace_back(cost.of(*run) / best));
            if (run->is_interpreted) marks[group.discretization] = cost.mark(*run);
        }
    }
    Chart chart{fmt::format("Performance profile at a true error of {:.0e}", accuracy),
                {fmt::format("{0} over the best {0}", cost.name), true},
                {"share of the problems"}};
    for (auto& [name, values] : ratios) {
        std::ranges::sort(values);
        Curve curve{
            label_across(analysis, name, true) + marks[name], {{1, 0}}, Curve::Look::steps, analysis.style_of(name)};
        for (std::size_t i = 0; i < values.size(); ++i)
            curve.points.push_back(
                {values[i], static_cast<double>(i + 1) / static_cast<double>(analysis.problems.size())});
        curve.points.push_back({1.3 * largest, curve.points.back().y});
        chart.curves.push_back(std::move(curve));
    }
    return {fmt::format("profile-{:.0e}", accuracy), std::move(chart),
            "Higher is more robust, and further left costs less. Each discretization has its cheapest solvers."};
}

Figure tolerance_against_error(const Analysis& analysis) {
    // The worst error at each tolerance is the one that a user must reckon with.
    std::map<std::string, std::map<double, double>> worst;
    for (const Record& record : analysis.results->records) {
        if (!record.is_solved() || !record.is_adaptive() || std::isnan(record.error)) continue;
        double& error = worst[record.discretization][record.tol];
        error = std::max({error, record.error, 1e-16});
    }
    Chart chart{
        "Requested tolerance against true error", {"tolerance", true}, {"largest true error", true}, {}, {}, true};
    for (const auto& [name, errors] : worst) {
        chart.curves.push_back(
            {label_across(analysis, name, true), {}, Curve::Look::line_and_markers, analysis.style_of(name)});
        for (const auto& [tolerance, error] : errors) chart.curves.back().points.push_back({tolerance, error});
    }
    return {"tolerance", std::move(chart),
            "The largest error over all problems. A point above the dashed line is a broken promise."};
}

std::vector<const Group*> groups_of(const Analysis& analysis, const std::string& name) {
    std::vector<const Group*> groups;
    for (const ProblemResults& problem : analysis.problems) {
        const auto group = std::ranges::find(problem.groups, name, &Group::discretization);
        if (group != problem.groups.end()) groups.push_back(&*group);
    }
    return groups;
}

Table order_table(const Analysis& analysis) {
    Table table{"Median orders on fixed meshes", {"discretization", "declared", "observed", "as declared"}};
    if (std::ranges::any_of(analysis.results->records, [](const Record& run) { return run.declared_logarithm > 0; }))
        table.caption += ". A declared logarithm lowers the order that is expected";
    for (const std::string& name : analysis.discretizations) {
        std::vector<double> declared;
        std::vector<double> observed;
        std::map<Verdict, std::size_t> verdicts;
        for (const Group* group : groups_of(analysis, name)) {
            if (group->representative() == nullptr || !group->representative()->order()) continue;
            ++verdicts[group->verdict()];
            declared.push_back(group->representative()->finest()->declared_order);
            observed.push_back(*group->representative()->order());
        }
        if (observed.empty()) continue;
        const std::size_t judged = observed.size() - verdicts[Verdict::unknown];
        const Cell agreement{fmt::format("{} of {}", verdicts[Verdict::as_declared], judged), NAN,
                             verdicts[Verdict::lower] > 0 ? Cell::Mood::bad : Cell::Mood::plain};
        table.rows.push_back({{label_across(analysis, name, false)},
                              count_cell(median(declared)),
                              order_cell(median(observed)),
                              judged > 0 ? agreement : count_cell(NAN)});
    }
    return table;
}

Table cost_table(const Analysis& analysis) {
    const CostMeasure& cost = analysis.cost;
    Table table{cost.is_time() ? "Median times to a true error" : "Median evaluations to a true error",
                {"discretization"}};
    for (const double accuracy : accuracies) table.columns.push_back(fmt::format("{:.0e}", accuracy));
    for (const std::string& name : analysis.discretizations) {
        table.rows.push_back({{label_across(analysis, name, true)}});
        for (const double accuracy : accuracies) {
            std::vector<double> costs;
            std::string mark;
            for (const Group* group : groups_of(analysis, name)) {
                const Record* run = group->cheapest(accuracy, cost);
                if (run != nullptr) costs.push_back(cost.of(*run));
                if (run != nullptr && run->is_interpreted) mark = cost.mark(*run);
            }
            Cell& cell = table.rows.back().emplace_back(cost.cell(median(costs)));
            cell.text += mark;
            if (!costs.empty() && costs.size() < analysis.problems.size())
                cell.text += fmt::format(" (on {})", costs.size());
        }
        if (std::ranges::all_of(table.rows.back(), [](const Cell& cell) { return std::isnan(cell.rank); }))
            table.rows.pop_back();
    }
    return table;
}

}  // namespace

Section overview_section(const Analysis& analysis) {
    std::vector<Figure> figures;
    for (const double accuracy : accuracies) figures.push_back(performance_profile(analysis, accuracy));
    figures.push_back(tolerance_against_error(analysis));
    return {Section::Role::chapter,
            "Across the problems",
            {std::vector{order_table(analysis), cost_table(analysis)}, tidied(std::move(figures))}};
}

}  // namespace reports

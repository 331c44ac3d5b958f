#include "escape.hpp"
#include "sections.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace reports {
namespace {

struct Tally {
    std::size_t applicable = 0;
    std::size_t solved = 0;
    std::vector<double> slowdowns;  ///< Against the quickest solvers on the same problem and mesh.
    std::string reason, mark;
};

/// The tallies of one table, by discretization and column.
using Tallies = std::map<std::string, std::map<std::string, Tally>>;

/// The caption of the table that a combination stands in, and its column there.
std::pair<std::string, std::string> place_of(const Record& run) {
    if (run.nonlinear == "none") return {"eigenvalues", run.linear};
    if (run.linear.empty()) return {"without a linear solver", run.nonlinear.empty() ? "its own" : run.nonlinear};
    return {run.nonlinear, run.linear};
}

void add_group(const Group& group, std::map<std::string, Tallies>& tables) {
    std::map<std::string, double> quickest;
    for (const Series& series : group.series) {
        for (const Record* record : series.all()) {
            if (!record->is_solved() || !(record->seconds > 0)) continue;
            double& least = quickest.emplace(record->goal(), record->seconds).first->second;
            least = std::min(least, record->seconds);
        }
    }
    for (const Series& series : group.series) {
        const auto [caption, column] = place_of(*series.first);
        Tally& tally = tables[caption][group.discretization][column];
        tally.mark = by_time.mark(*series.first);
        for (const Record* record : series.all()) {
            tally.applicable += record->status == "not-applicable" ? 0 : 1;
            tally.solved += record->is_solved() ? 1 : 0;
            if (record->is_solved() && record->seconds > 0)
                tally.slowdowns.push_back(record->seconds / quickest.at(record->goal()));
            if (record->has_failed() || (!record->is_solved() && tally.reason.empty())) tally.reason = record->message;
        }
    }
}

Cell cell_of(const Tally& tally) {
    if (tally.applicable == 0) return {"n/a", -1, Cell::Mood::faint, shortened(tally.reason, 300)};
    const bool is_whole = tally.solved == tally.applicable;
    const double slowdown = median(tally.slowdowns);
    const std::string time =
        std::isnan(slowdown) ? "" : fmt::format(" ×{:.{}f}{}", slowdown, slowdown < 9.95 ? 1 : 0, tally.mark);
    return {fmt::format("{}/{}{}", tally.solved, tally.applicable, time),
            static_cast<double>(tally.solved) / static_cast<double>(tally.applicable),
            is_whole ? Cell::Mood::good : Cell::Mood::bad, is_whole ? "" : shortened(tally.reason, 300)};
}

/// A discretization to which none of the solvers applies has no row.
Table table_of(const std::string& caption, const Tallies& tallies) {
    std::set<std::string> columns;
    for (const auto& row : tallies) {
        for (const auto& cell : row.second) columns.insert(cell.first);
    }
    Table table{caption, {"discretization"}};
    table.columns.insert(table.columns.end(), columns.begin(), columns.end());
    for (const auto& [discretization, row] : tallies) {
        if (std::ranges::none_of(row, [](const auto& cell) { return cell.second.applicable > 0; })) continue;
        table.rows.push_back({{discretization}});
        for (const std::string& column : columns)
            table.rows.back().push_back(row.contains(column) ? cell_of(row.at(column)) : Cell());
    }
    return table;
}

Table reasons(const Analysis& analysis) {
    std::map<std::string, std::pair<std::size_t, std::set<std::string>>> found;
    for (const Record& record : analysis.results->records) {
        if (record.status != "not-applicable") continue;
        ++found[record.message].first;
        found[record.message].second.insert(record.discretization.substr(0, record.discretization.find(':')));
    }
    Table table{"Why combinations do not apply", {"discretization", "runs", "reason"}, {}, true};
    for (const auto& [reason, uses] : found) {
        table.rows.push_back({{fmt::format("{}", fmt::join(uses.second, ", "))},
                              count_cell(static_cast<double>(uses.first)),
                              {shortened(reason, 300)}});
    }
    return table;
}

}  // namespace

Section matrix_section(const Analysis& analysis) {
    std::map<std::string, Tallies> tallies;
    for (const ProblemResults& problem : analysis.problems) {
        for (const Group& group : problem.groups) add_group(group, tallies);
    }
    std::vector<Table> tables;
    for (const auto& [caption, of_table] : tallies) tables.push_back(table_of(caption, of_table));
    return {Section::Role::chapter,
            "Combinations",
            {Paragraph{"Runs solved of those that apply, and the median time over that of the quickest solvers on the "
                       "same discrete system."},
             std::move(tables), reasons(analysis)}};
}

}  // namespace reports

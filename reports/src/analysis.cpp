#include "analysis.hpp"

#include <algorithm>
#include <set>

namespace reports {
namespace {

/// Most solved runs first, then least time.
const Series* best_by(const std::vector<Series>& all, Runs Series::*runs) {
    const Series* best = nullptr;
    std::pair<int, double> best_rank{0, 0};
    for (const Series& series : all) {
        std::pair<int, double> rank{0, 0};
        for (const Record* record : series.*runs) {
            rank.first -= record->is_solved() ? 1 : 0;
            rank.second += record->seconds > 0 ? record->seconds : 0;
        }
        if (rank.first < 0 && rank < best_rank) {
            best = &series;
            best_rank = rank;
        }
    }
    return best;
}

}  // namespace

Runs Series::all() const {
    Runs runs = fixed;
    runs.insert(runs.end(), adaptive.begin(), adaptive.end());
    return runs;
}

std::optional<double> Series::order(double Record::*error) const {
    std::optional<double> last;
    for (std::size_t i = 1; i < fixed.size(); ++i) {
        const auto here = observed_order(*fixed[i - 1], *fixed[i], error);
        if (here) last = here;
        // What rises again from the plateau is rounding too.
        if (!here && fixed[i]->*error < 1e-9) break;
    }
    return last;
}

const Record* Series::finest() const {
    const auto found =
        std::find_if(fixed.rbegin(), fixed.rend(), [](const Record* record) { return record->is_solved(); });
    return found == fixed.rend() ? nullptr : *found;
}

Verdict judge_order(std::optional<double> observed, double declared) {
    if (!observed || std::isnan(declared)) return Verdict::unknown;
    const double slack = 0.2 + 0.06 * declared;
    return *observed < declared - slack         ? Verdict::lower
           : *observed > declared + 0.3 + slack ? Verdict::higher
                                                : Verdict::as_declared;
}

const Series* Group::representative() const { return best_by(series, &Series::fixed); }

Runs Group::work_precision() const {
    if (const Series* best = best_by(series, &Series::adaptive)) return best->adaptive;
    const bool adapts = std::ranges::any_of(series, [](const Series& one) { return !one.adaptive.empty(); });
    return adapts || representative() == nullptr ? Runs() : representative()->fixed;
}

const Record* Group::quickest(double error) const {
    const bool adapts = std::ranges::any_of(series, [](const Series& one) { return !one.adaptive.empty(); });
    const Record* best = nullptr;
    for (const Series& one : series) {
        for (const Record* record : adapts ? one.adaptive : one.fixed) {
            const bool reaches = record->is_solved() && record->error <= error && record->seconds > 0;
            if (reaches && (best == nullptr || record->seconds < best->seconds)) best = record;
        }
    }
    return best;
}

Verdict Group::verdict() const {
    const Series* best = representative();
    return best == nullptr ? Verdict::unknown : judge_order(best->order(), best->finest()->declared_order);
}

Analysis::Analysis(const Results& all) : results(&all) {
    Runs sorted;
    std::set<std::string> discretization_names;
    std::set<std::string> solver_names;
    for (const Record& record : all.records) {
        sorted.push_back(&record);
        discretization_names.insert(record.discretization);
        solver_names.insert(record.solvers());
    }
    discretizations.assign(discretization_names.begin(), discretization_names.end());
    solvers.assign(solver_names.begin(), solver_names.end());
    const auto names = [](const Record* r) { return std::tie(r->problem, r->discretization, r->nonlinear, r->linear); };
    const auto effort = [](const Record* r) { return r->is_adaptive() ? -r->tol : std::isnan(r->mesh) ? 0 : r->mesh; };
    std::ranges::stable_sort(sorted, [&](const Record* a, const Record* b) {
        return names(a) != names(b) ? names(a) < names(b) : effort(a) < effort(b);
    });
    for (const Record* record : sorted) {
        if (problems.empty() || problems.back().name != record->problem) problems.push_back({record->problem, {}});
        std::vector<Group>& groups = problems.back().groups;
        if (groups.empty() || groups.back().discretization != record->discretization)
            groups.push_back({record->discretization, {}});
        std::vector<Series>& series = groups.back().series;
        if (series.empty() || names(series.back().first) != names(record)) series.push_back({record, {}, {}});
        (record->is_adaptive() ? series.back().adaptive : series.back().fixed).push_back(record);
    }
}

std::size_t Analysis::style_of(const std::string& discretization) const {
    return static_cast<std::size_t>(std::ranges::lower_bound(discretizations, discretization) -
                                    discretizations.begin());
}

double median(std::vector<double> values) {
    std::erase_if(values, [](double value) { return std::isnan(value); });
    std::ranges::sort(values);
    return values.empty() ? NAN : (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

}  // namespace reports

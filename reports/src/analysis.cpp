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

void put_in_order(std::vector<ProblemResults>& problems) {
    std::set<std::pair<std::string, std::string>> rising;
    for (const ProblemResults& problem : problems) {
        for (const Setting& setting : problem.first().parameters) {
            if (!(setting.value > 0 && setting.value <= 1)) rising.emplace(problem.first().subject, setting.name);
        }
    }
    const auto rank = [&](const ProblemResults& problem) {
        const Record& run = problem.first();
        std::vector<std::pair<std::string, double>> values;
        for (const Setting& setting : run.parameters) {
            const double value = std::isnan(setting.value) ? HUGE_VAL : setting.value;
            values.emplace_back(setting.name, rising.contains({run.subject, setting.name}) ? value : -value);
        }
        return std::pair(run.subject, values);
    };
    std::ranges::stable_sort(problems, {}, rank);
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

Verdict judge_order(std::optional<double> observed, double declared, const Record& finest) {
    if (!observed || std::isnan(declared)) return Verdict::unknown;
    const double slack = 0.2 + 0.06 * declared;
    // The slope of ln(N)^q on logarithmic axes is q / ln N, here half way to the mesh before.
    const double loss = finest.declared_logarithm > 0
                            ? finest.declared_logarithm / std::log(std::max(2.0, finest.intervals / std::sqrt(2)))
                            : 0;
    return *observed < declared - loss - slack  ? Verdict::lower
           : *observed > declared + 0.3 + slack ? Verdict::higher
                                                : Verdict::as_declared;
}

Runs Group::all() const {
    Runs runs;
    for (const Series& one : series) std::ranges::copy(one.all(), std::back_inserter(runs));
    return runs;
}

const Series* Group::representative() const { return best_by(series, &Series::fixed); }

Runs Group::work_precision() const {
    if (const Series* best = best_by(series, &Series::adaptive)) return best->adaptive;
    const bool adapts = std::ranges::any_of(series, [](const Series& one) { return !one.adaptive.empty(); });
    return adapts || representative() == nullptr ? Runs() : representative()->fixed;
}

const Record* Group::cheapest(double error, const CostMeasure& cost) const {
    const bool adapts = std::ranges::any_of(series, [](const Series& one) { return !one.adaptive.empty(); });
    const Record* best = nullptr;
    for (const Series& one : series) {
        for (const Record* record : adapts ? one.adaptive : one.fixed) {
            const bool reaches = record->is_solved() && record->error <= error && cost.of(*record) > 0;
            if (reaches && (best == nullptr || cost.of(*record) < cost.of(*best))) best = record;
        }
    }
    return best;
}

Verdict Group::verdict() const {
    const Series* best = representative();
    return best == nullptr ? Verdict::unknown
                           : judge_order(best->order(), best->finest()->declared_order, *best->finest());
}

Analysis::Analysis(const Results& all) : results(&all), cost(all.cost == Cost::time ? by_time : by_evaluations) {
    Runs sorted;
    std::set<std::string> discretization_names;
    for (const Record& record : all.records) {
        sorted.push_back(&record);
        discretization_names.insert(record.discretization);
    }
    discretizations.assign(discretization_names.begin(), discretization_names.end());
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
    put_in_order(problems);
}

const ProblemCard& Analysis::card_of(const ProblemResults& problem) const {
    static const ProblemCard none;
    const auto found = results->cards.find(problem.name);
    return found != results->cards.end() ? found->second : none;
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

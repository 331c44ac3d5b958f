#include "analysis.hpp"
#include "document.hpp"

#include <reports/report.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>

namespace reports {
namespace {

constexpr double larger_error = 1.5;
constexpr double lower_order = 0.3;
// A busy machine slows a few timings in a row by more than their own spread shows. So the fewer the runs that
// agree, the larger the slow-down must be.
constexpr double slower_run = 8;
constexpr double slower_series = 2.5;
constexpr double slower_method = 1.6;
constexpr std::size_t runs_of_a_series = 2;
constexpr std::size_t runs_of_a_method = 30;

double or_zero(double value) { return std::isnan(value) ? 0 : value; }

/// The least slow-down that the two spreads leave.
double slowdown(const Record& before, const Record& after) {
    return after.seconds / (1 + or_zero(after.seconds_spread)) /
           (before.seconds * (1 + or_zero(before.seconds_spread)));
}

class Comparer {
public:
    explicit Comparer(const Results& after) {
        for (const Record& record : after.records) later_[record.identity()] = &record;
    }

    void add(const Series& series) {
        Series earlier{series.first, {}, {}};
        Series later = earlier;
        std::vector<double> slowdowns;
        for (const Record* before : series.all()) {
            const auto found = later_.find(before->identity());
            if (found == later_.end()) {
                if (before->is_solved()) add_worse("lost solve", *before, "it is missing from the new results");
                continue;
            }
            ++result.compared;
            compare_runs(*before, *found->second, slowdowns);
            if (before->is_adaptive()) continue;
            earlier.fixed.push_back(before);
            later.fixed.push_back(found->second);
        }
        const Record& first = *series.first;
        const auto old_order = earlier.order();
        const auto new_order = later.order();
        if (old_order && new_order && *new_order < *old_order - lower_order) {
            result.worse.push_back(fmt::format("lower order: {}, {}: {:.2f}, and was {:.2f}", first.problem,
                                               first.method(), *new_order, *old_order));
        }
        if (slowdowns.size() >= runs_of_a_series && std::ranges::min(slowdowns) > slower_series &&
            std::ranges::min(slowdowns) <= slower_run) {
            result.worse.push_back(fmt::format("slower: {}, {}: every run takes over {:.1f} times as long",
                                               first.problem, first.method(), std::ranges::min(slowdowns)));
        }
        std::vector<double>& of_method = by_method_[first.method()];
        of_method.insert(of_method.end(), slowdowns.begin(), slowdowns.end());
    }

    void finish() {
        for (auto& [method, slowdowns] : by_method_) {
            std::ranges::sort(slowdowns);
            if (slowdowns.size() < runs_of_a_method || slowdowns[slowdowns.size() / 10] <= slower_method) continue;
            result.worse.push_back(fmt::format("slower: {}: nine runs in ten take over {:.1f} times as long", method,
                                               slowdowns[slowdowns.size() / 10]));
        }
        if (on_other_machines_ > 0)
            result.notes.push_back(fmt::format("{} runs come from different machines, so their times were not compared",
                                               on_other_machines_));
        for (const std::string& problem : changed_) result.notes.push_back("the file of " + problem + " has changed");
        if (gained_ > 0) result.notes.push_back(fmt::format("{} runs are solved now that were not", gained_));
    }

    Comparison result;

private:
    void add_worse(const char* kind, const Record& run, const std::string& detail) {
        result.worse.push_back(fmt::format("{}: {}, {}, {}: {}", kind, run.problem, run.method(), run.goal(), detail));
    }

    void compare_runs(const Record& before, const Record& after, std::vector<double>& slowdowns) {
        gained_ += after.is_solved() && !before.is_solved() ? 1 : 0;
        if (!before.problem_hash.empty() && !after.problem_hash.empty() && before.problem_hash != after.problem_hash)
            changed_.insert(before.problem);
        if (!before.is_solved()) return;
        if (!after.is_solved()) return add_worse("lost solve", before, after.status + ": " + after.message);
        if (after.error >
            std::max({larger_error * before.error, or_zero(before.error_floor), or_zero(after.error_floor), 1e-13})) {
            add_worse("larger error", before, fmt::format("{:.1e}, and was {:.1e}", after.error, before.error));
        }
        if (before.machine != after.machine) {
            ++on_other_machines_;
        } else if (before.seconds > 0 && after.seconds > 0 &&
                   slowdowns.emplace_back(slowdown(before, after)) > slower_run) {
            add_worse("slower", before,
                      fmt::format("{}, and was {}", time_cell(after.seconds).text, time_cell(before.seconds).text));
        }
    }

    std::unordered_map<std::string, const Record*> later_;
    std::map<std::string, std::vector<double>> by_method_;
    std::set<std::string> changed_;
    std::size_t on_other_machines_ = 0;
    std::size_t gained_ = 0;
};

}  // namespace

Comparison compare(const Results& before, const Results& after) {
    Comparer comparer(after);
    const Analysis analysis(before);
    for (const ProblemResults& problem : analysis.problems) {
        for (const Group& group : problem.groups) {
            for (const Series& series : group.series) comparer.add(series);
        }
    }
    comparer.finish();
    return std::move(comparer.result);
}

}  // namespace reports

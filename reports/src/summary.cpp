#include "escape.hpp"
#include "sections.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace reports {
namespace {

constexpr std::size_t most_items = 5;

std::string counted(std::size_t count, const char* noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string some_of(const std::set<std::string>& names) {
    if (names.size() > 2) return counted(names.size(), "problem");
    return shortened(fmt::format("{}", fmt::join(names, " and ")), 70);
}

/// The weightiest items first.
Bullets bullets(std::vector<std::pair<double, std::string>> items) {
    std::ranges::stable_sort(items, [](const auto& a, const auto& b) { return a.first > b.first; });
    Bullets list;
    for (std::size_t i = 0; i < std::min(items.size(), most_items); ++i) list.items.push_back(items[i].second);
    if (items.size() > most_items)
        list.items.push_back(fmt::format("{} more, listed under their problems.", items.size() - most_items));
    return list;
}

Section counts(const Analysis& analysis) {
    std::map<std::string, std::size_t> statuses;
    std::set<std::string> machines;
    for (const Record& record : analysis.results->records) {
        ++statuses[record.status];
        if (!record.machine.empty()) machines.insert(record.machine);
    }
    std::string text = fmt::format("{} on {}: {} solved", counted(analysis.results->records.size(), "run"),
                                   counted(analysis.problems.size(), "problem"), statuses["solved"]);
    for (const auto& [status, words] : {std::pair{"not-applicable", "not applicable"},
                                        {"failed", "failed"},
                                        {"timed-out", "timed out"},
                                        {"crashed", "crashed"}}) {
        if (statuses[status] > 0) text += fmt::format(", {} {}", statuses[status], words);
    }
    text += machines.size() == 1 ? ". Measured on " + *machines.begin() + "." : ".";
    Section section{Section::Role::chapter, "Summary", {Paragraph{text}}};
    if (machines.size() > 1)
        section.blocks.emplace_back(Paragraph{
            fmt::format("The times come from {} kinds of machine, and cannot all be compared.", machines.size()),
            true});
    if (analysis.cost.is_time() && std::ranges::any_of(analysis.results->records, &Record::is_interpreted)) {
        section.blocks.emplace_back(
            Paragraph{"Times that are marked as interpreted are those of methods in Python, and say little beside "
                      "those of compiled ones. \"bvplab report FOLDER --by evaluations\" compares them fairly.",
                      true});
    }
    for (const std::string& warning : analysis.results->warnings) section.blocks.emplace_back(Paragraph{warning, true});
    return section;
}

Section winners(const Analysis& analysis) {
    const CostMeasure& cost = analysis.cost;
    Table table{"", {"true error", cost.winner, "wins", cost.is_time() ? "median time" : "median evaluations"}};
    for (const double accuracy : accuracies) {
        std::map<std::string, std::vector<double>> wins;
        std::size_t reached = 0;
        for (const ProblemResults& problem : analysis.problems) {
            const Record* best = nullptr;
            for (const Group& group : problem.groups) {
                const Record* run = group.cheapest(accuracy, cost);
                if (run != nullptr && (best == nullptr || cost.of(*run) < cost.of(*best))) best = run;
            }
            if (best == nullptr) continue;
            wins[best->method() + cost.mark(*best)].push_back(cost.of(*best));
            ++reached;
        }
        const auto winner = std::ranges::max_element(wins, {}, [](const auto& entry) { return entry.second.size(); });
        if (reached == 0) continue;
        table.rows.push_back({{fmt::format("{:.0e}", accuracy)},
                              {winner->first},
                              {fmt::format("{} of {}", winner->second.size(), reached)},
                              cost.cell(median(winner->second))});
    }
    Section section{Section::Role::card, "Which method wins"};
    if (table.rows.empty()) {
        section.blocks.emplace_back(
            Paragraph{fmt::format("No timed run has a true error of {:.0e} or less.", accuracies[0])});
    } else {
        section.blocks = {
            std::move(table),
            Paragraph{
                fmt::format("A win is the least {} to that error on one problem, by a run that adapts if there is one.",
                            cost.name)}};
    }
    return section;
}

Section failures(const Analysis& analysis) {
    struct Kind {
        std::size_t runs = 0;
        std::set<std::string> problems, discretizations, nonlinear, linear;
    };
    // A failure is laid at the door of the solver that its message names, or else of the discretization.
    std::map<std::pair<std::string, std::string>, Kind> kinds;
    for (const Record& record : analysis.results->records) {
        const bool misses =
            record.is_solved() && record.error > 1.5 * record.tol && !(record.error <= record.error_floor);
        if (!record.has_failed() && !misses) continue;
        const auto is_named = [&](const std::string& name) {
            return !name.empty() && record.message.find(name.substr(0, name.find(':')) + " ") != std::string::npos;
        };
        const std::string& culprit = record.status != "failed"    ? (misses ? record.discretization : "")
                                     : is_named(record.linear)    ? record.linear
                                     : is_named(record.nonlinear) ? record.nonlinear
                                                                  : record.discretization;
        Kind& kind = kinds[{culprit, misses                         ? "claimed a tolerance that it missed"
                                     : record.status == "timed-out" ? "timed out"
                                                                    : record.status}];
        ++kind.runs;
        kind.problems.insert(record.problem);
        kind.discretizations.insert(record.discretization);
        kind.nonlinear.insert(record.nonlinear);
        kind.linear.insert(record.linear);
    }
    std::vector<std::pair<double, std::string>> items;
    for (const auto& [key, kind] : kinds) {
        // Of a run that died there is no message, only what all such runs share.
        std::string who = key.first;
        for (const auto* names : {&kind.discretizations, &kind.nonlinear, &kind.linear}) {
            if (key.first.empty() && names->size() == 1 && !names->begin()->empty() && *names->begin() != "none")
                who += (who.empty() ? "" : " + ") + *names->begin();
        }
        const double urgency = key.second.starts_with("claimed") ? 2e9 : key.second == "failed" ? 0 : 1e9;
        items.emplace_back(urgency + static_cast<double>(kind.runs),
                           fmt::format("{} {}: {} on {}.", who.empty() ? "Several methods" : who, key.second,
                                       counted(kind.runs, "run"), some_of(kind.problems)));
    }
    return {Section::Role::card,
            "What failed",
            {items.empty() ? Block(Paragraph{"Nothing. Every run that applies was solved."}) : Block(bullets(items))}};
}

Section orders(const Analysis& analysis) {
    struct Finding {
        std::set<std::string> problems;
        std::vector<double> observed, declared;
    };
    std::map<std::pair<std::string, Verdict>, Finding> findings;
    std::size_t judged = 0;
    for (const ProblemResults& problem : analysis.problems) {
        for (const Group& group : problem.groups) {
            const Verdict verdict = group.verdict();
            judged += verdict == Verdict::unknown ? 0 : 1;
            if (verdict != Verdict::lower && verdict != Verdict::higher) continue;
            Finding& finding = findings[{group.discretization, verdict}];
            finding.problems.insert(problem.name);
            finding.observed.push_back(*group.representative()->order());
            finding.declared.push_back(group.representative()->finest()->declared_order);
        }
    }
    std::vector<std::pair<double, std::string>> items;
    for (const auto& [key, finding] : findings) {
        items.emplace_back((key.second == Verdict::lower ? 1e6 : 0) + static_cast<double>(finding.problems.size()),
                           fmt::format("{} shows order {:.1f}, {} the declared {:g}, on {}.", key.first,
                                       median(finding.observed), key.second == Verdict::lower ? "below" : "above",
                                       median(finding.declared), some_of(finding.problems)));
    }
    const std::string all_well =
        judged == 0 ? "No order could be measured: that takes two fixed meshes with errors above rounding."
                    : fmt::format("Nobody's: {} measured, and all as declared.", counted(judged, "order"));
    return {Section::Role::card,
            "Whose order is not as declared",
            {items.empty() ? Block(Paragraph{all_well}) : Block(bullets(items))}};
}

}  // namespace

std::vector<Section> summary_sections(const Analysis& analysis) {
    return {counts(analysis), winners(analysis), failures(analysis), orders(analysis)};
}

}  // namespace reports

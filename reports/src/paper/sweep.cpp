#include "paper/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace reports {
namespace {

const Series* series_of(const ProblemResults& problem, const std::string& discretization) {
    const auto group = std::ranges::find(problem.groups, discretization, &Group::discretization);
    return group == problem.groups.end() ? nullptr : group->representative();
}

ErrorTable::Error error_in(const Record& run, const Measure& measure) {
    const double floor = std::isnan(run.error_floor) ? usual_error_floor : run.error_floor;
    const auto norm = static_cast<std::size_t>(measure.norm);
    if (measure.function.empty())
        return {std::array<double, 4>{run.error_nodes, run.error, run.error_l2, NAN}.at(norm), floor};
    const auto found = run.absolute_errors.find(measure.function);
    if (found == run.absolute_errors.end()) return {};
    // The floor is relative, and the largest error is known in both ways.
    const double size = found->second.at(static_cast<std::size_t>(Norm::max)) / run.error;
    return {found->second.at(norm), std::isfinite(size) ? floor * size : 0};
}

}  // namespace

Sweep::Sweep(const Analysis& analysis, std::vector<const ProblemResults*> members)
    : members_(std::move(members)), card_(&analysis.card_of(*members_[0])), values_(members_.size()), title_(name()) {
    std::set<std::string> functions;
    for (const std::string& discretization : analysis.discretizations) {
        for (const ProblemResults* member : members_) {
            const Series* series = series_of(*member, discretization);
            if (series == nullptr) continue;
            if (methods_.empty() || methods_.back()->discretization != discretization)
                methods_.push_back(series->finest());
            for (const auto& errors : series->finest()->absolute_errors) functions.insert(errors.first);
        }
    }
    functions_.assign(functions.begin(), functions.end());
    if (functions_.empty()) functions_.emplace_back();
    find_varying();
}

void Sweep::find_varying() {
    std::map<std::string, std::vector<Setting>> columns;
    for (std::size_t i = 0; i < members_.size(); ++i) {
        for (const Setting& setting : members_[i]->first().parameters)
            columns.try_emplace(setting.name, members_.size(), Setting{setting.name, "default"}).first->second[i] =
                setting;
    }
    for (const auto& [name, column] : columns) {
        const std::vector<Label> labels = value_labels(column);
        if (std::ranges::count(column, column[0].text, &Setting::text) == std::ssize(column)) {
            title_ += fmt::format(", {} = {}", symbol_label(name, card()).text, labels[0].text);
            continue;
        }
        varying_.push_back(symbol_label(name, card()));
        for (std::size_t i = 0; i < members_.size(); ++i) values_[i].push_back(labels[i]);
    }
}

std::vector<double> Sweep::counts(const Runs& methods) const {
    std::set<double> all;
    for (const ProblemResults* member : members_) {
        for (const Record* method : methods) {
            const Series* series = series_of(*member, method->discretization);
            for (const Record* run : series != nullptr ? series->fixed : Runs()) {
                if (!std::isnan(run->mesh)) all.insert(run->mesh);
            }
        }
    }
    return {all.begin(), all.end()};
}

std::vector<ErrorTable::Error> Sweep::errors(std::size_t member, const std::string& discretization,
                                             const Measure& measure, const std::vector<double>& counts) const {
    std::vector<ErrorTable::Error> errors(counts.size());
    const Series* series = series_of(*members_[member], discretization);
    for (const Record* run : series != nullptr ? series->fixed : Runs()) {
        const auto place = std::ranges::find(counts, run->mesh);
        if (run->is_solved() && place != counts.end()) errors[place - counts.begin()] = error_in(*run, measure);
    }
    return errors;
}

std::vector<Sweep> sweeps_of(const Analysis& analysis) {
    std::vector<std::vector<const ProblemResults*>> subjects;
    for (const ProblemResults& problem : analysis.problems) {
        if (subjects.empty() || subjects.back()[0]->first().subject != problem.first().subject) subjects.emplace_back();
        subjects.back().push_back(&problem);
    }
    std::vector<Sweep> sweeps;
    for (std::vector<const ProblemResults*>& members : subjects) {
        if (sweeps.emplace_back(analysis, std::move(members)).methods().empty()) sweeps.pop_back();
    }
    return sweeps;
}

}  // namespace reports

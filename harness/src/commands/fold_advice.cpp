#include "commands/fold_advice.hpp"

#include <bvplab/sweep.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace harness {
namespace {

/// Each start that fails costs as much as the solve that did.
constexpr std::size_t most_starts = 8;
constexpr std::size_t most_points = 300;
/// A parameter more often has too much of it than too little.
constexpr std::array factors{0.1, 10.0, 0.001};

struct Start {
    std::string name;
    double from, to;
};

/// The file's own value of each parameter that was set comes first.
std::vector<Start> starts_for(const ProblemSource& source, const bvplab::ReadOptions& reading,
                              const bvplab::Problem& problem) {
    std::vector<Start> starts;
    const auto own = source.make({});
    for (const bvplab::Setting& setting : reading.settings) {
        const Start start{setting.name, own->parameter(setting.name).value_or(0),
                          problem.parameter(setting.name).value_or(0)};
        if (start.from != start.to) starts.push_back(start);
    }
    for (const double factor : factors) {
        for (const bvplab::Parameter& parameter : problem.shape().parameters) {
            if (parameter.value != 0) starts.push_back({parameter.name, factor * parameter.value, parameter.value});
        }
    }
    starts.resize(std::min(starts.size(), most_starts));
    return starts;
}

}  // namespace

std::string fold_advice(const Question& question, const bvplab::ReadOptions& reading,
                        const bvplab::Problem& problem) try {
    const ProblemSource& source = *question.source;
    const std::string& operand = question.arguments.operands()[0];
    const std::vector<Start> starts = starts_for(source, reading, problem);
    const auto command = [&](const Start& start) {
        std::string text = "bvplab sweep " + operand;
        for (const bvplab::Setting& setting : reading.settings) {
            if (setting.name != start.name)
                text += fmt::format(" --set {}={}", setting.name, problem.parameter(setting.name).value_or(0));
        }
        return text + fmt::format(" --over {}={:g}:{:g}", start.name, start.from, start.to);
    };
    const bvplab::SweepOptions options{.solve = {.registry = &question.registry->bundled(), .poll = question.poll},
                                       .max_points = most_points};
    for (const Start& start : starts) {
        const bvplab::Sweep found = sweep(source.family(reading, start.name), start.from, start.to, options);
        if (!found.points.empty() && found.points.back().value == start.to)
            return fmt::format(". There is a solution on the branch from {} = {:g}, which this follows to it: {}",
                               start.name, start.from, command(start));
        if (found.folds.empty()) continue;
        const double fold = std::ranges::min(found.folds, {}, [&](const bvplab::SweepPoint& point) {
                                return std::abs(point.value - start.to);
                            }).value;
        return fmt::format(". The solutions from {0} = {1:g} turn back at a fold at {0} = {2:.6g}, as this shows: {3}",
                           start.name, start.from, fold, command(start));
    }
    return starts.empty() ? ". To look for a fold, put a constant under [parameters] and run: bvplab sweep " + operand +
                                " --over NAME=FROM:TO"
                          : ". A sweep from an easy value would show a fold, such as: " + command(starts[0]);
} catch (const bvplab::InputError&) {
    return ". A sweep from an easy value would show a fold: bvplab sweep " + question.arguments.operands()[0] +
           " --over NAME=FROM:TO";
}

}  // namespace harness

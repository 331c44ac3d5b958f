#include "analysis/conditions.hpp"

namespace bvplab {

Few<Reading, 4> readings_of(const Problem& problem, std::size_t condition) {
    const std::vector<double>& points = problem.shape().condition_points;
    const std::size_t states = problem.state_count();
    Few<Reading, 4> readings;
    for (const std::size_t input : problem.shape().conditions[condition].inputs) {
        if (input >= points.size() * states) {
            readings.push_back({.quantity = states + input - points.size() * states, .input = input});
            continue;
        }
        const std::size_t state = input % states;
        std::size_t function = 0;
        while (highest_state(problem, function) < state) ++function;
        readings.push_back({state, points[input / states], function, state - problem.first_state(function), input});
    }
    return readings;
}

std::vector<std::size_t> conditions_at(const Problem& problem, double x) {
    std::vector<std::size_t> found;
    for (std::size_t condition = 0; condition < problem.shape().conditions.size(); ++condition) {
        bool is_here = false;
        bool is_elsewhere = false;
        for (const Reading& reading : readings_of(problem, condition)) {
            is_here |= reading.x == x;
            is_elsewhere |= reading.is_state() && reading.x != x;
        }
        if (is_here && !is_elsewhere) found.push_back(condition);
    }
    return found;
}

bool has_separated_conditions(const Problem& problem) {
    return conditions_at(problem, problem.left()).size() + conditions_at(problem, problem.right()).size() ==
           problem.shape().conditions.size();
}

ConditionValues::ConditionValues(const Problem& problem)
    : width_(problem.condition_input_count()),
      count_(problem.shape().conditions.size()),
      numbers_(width_ + count_ * (1 + width_)) {}

ConditionValues::ConditionValues(const Problem& problem, const Solution& solution) : ConditionValues(problem) {
    const std::vector<double>& points = problem.shape().condition_points;
    for (std::size_t i = 0; i < points.size(); ++i)
        solution.states({&points[i], 1}, {&numbers_[i * problem.state_count()], problem.state_count()});
    evaluate(problem, solution.unknowns());
}

ConditionValues::ConditionValues(const Problem& problem, std::span<const double> unknowns) : ConditionValues(problem) {
    evaluate(problem, unknowns);
}

void ConditionValues::evaluate(const Problem& problem, std::span<const double> unknowns) {
    const std::span<double> all = numbers_;
    std::ranges::copy(unknowns, all.data() + width_ - unknowns.size());
    problem.conditions(all.first(width_), all.subspan(width_, count_), all.subspan(width_ + count_));
}

double condition_misfit(const Problem& problem, const Solution& solution, const PerQuantity& scales) {
    const ConditionValues conditions(problem, solution);
    double misfit = 0;
    for (std::size_t i = 0; i < problem.shape().conditions.size(); ++i) {
        double reach = std::numeric_limits<double>::min();
        for (const Reading& reading : readings_of(problem, i))
            reach += std::abs(conditions.derivative(i, reading)) * scales[reading.quantity];
        misfit = std::max(misfit, std::abs(conditions.value(i)) / reach);
    }
    return misfit;
}

}  // namespace bvplab

#include "analysis/smooth_ends.hpp"

#include "analysis/conditions.hpp"

#include <bvplab/samples.hpp>

#include <array>

namespace bvplab {
namespace {

/// A function that turns by this much across the interval is resolved by any first mesh.
constexpr double smooth_radians = 20;

bool is_free_of_slopes(const Problem& problem) {
    const ProblemShape& shape = problem.shape();
    return shape.unknowns.empty() &&
           std::ranges::all_of(shape.functions, [](const Function& function) { return function.order == 2; }) &&
           std::ranges::all_of(shape.jacobian, [](const Dependence& entry) { return entry.quantity % 2 == 0; });
}

/// Fills in the values that a condition gives outright, and returns how many there are at each end.
std::array<std::size_t, 2> place_given_values(const Problem& problem, Samples& ends) {
    const ConditionValues at_zero(problem, std::span<const double>());
    std::array<std::size_t, 2> counts{};
    for (std::size_t condition = 0; condition < problem.shape().conditions.size(); ++condition) {
        const auto readings = readings_of(problem, condition);
        if (!problem.shape().conditions[condition].linear || readings.size() != 1) continue;
        const Reading& reading = readings[0];
        if (reading.derivative > 0 || (reading.x != problem.left() && reading.x != problem.right())) continue;
        const std::size_t end = reading.x == problem.left() ? 0 : 1;
        ends.z(reading.quantity, end) = -at_zero.value(condition) / at_zero.derivative(condition, reading);
        ++counts.at(end);
    }
    return counts;
}

}  // namespace

Few<double, 2> ends_that_look_smooth(const Problem& problem) {
    Few<double, 2> found;
    if (!is_free_of_slopes(problem)) return found;
    const std::array x{problem.left(), problem.right()};
    Samples ends(problem, x);
    const std::array<std::size_t, 2> given = place_given_values(problem, ends);
    ends.evaluate();
    const double rate = smooth_radians / length_of(problem);
    for (std::size_t end = 0; end < 2; ++end) {
        bool is_smooth = given.at(end) == problem.function_count();
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            const double size = std::max(std::abs(ends.z(2 * function, 0)), std::abs(ends.z(2 * function, 1)));
            is_smooth &= std::abs(ends.f(function, end)) <= rate * rate * size;
        }
        if (is_smooth) found.push_back(x.at(end));
    }
    return found;
}

double hidden_layer_ratio(const Problem& problem, const Solution& solution, double x, double gap,
                          const PerQuantity& allowed) {
    Samples end(problem, {&x, 1});
    solution.states({&x, 1}, end.states());
    end.evaluate();
    const double unseen = gap * solution.mesh().width(solution.mesh().interval_at(x));
    PerQuantity errors(problem);
    for (std::size_t function = 0; function < problem.function_count(); ++function)
        errors[highest_state(problem, function)] = unseen * std::abs(solution(x, function, 2) - end.f(function, 0));
    return largest_ratio(errors, allowed);
}

}  // namespace bvplab

#include "checks/regularity.hpp"

#include "analysis/conditions.hpp"
#include "analysis/scales.hpp"
#include "checks/verdicts.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// Singular terms that cancel to this share, as a relation typed to a few digits makes them, are meant to cancel.
constexpr double typed_digits = 1e-3;

std::string place_of(const Problem& problem, const SingularSide& side) { return problem.place_name(side.x, 6); }

Outcome check_integrable(const Problem& problem, const SingularSide& side) {
    for (std::size_t function = 0; function < side.growth.size(); ++function) {
        // With any coefficient as singular as the value, the solution may cancel it.
        const Growth& growth = side.growth[function];
        if (growth.is_integrable() || growth.has_singular_coefficient() || !side.exponents.empty()) continue;
        return no_solution(
            fmt::format("The equation for {} grows like the distance from {} to the power {:.3g}, so {} "
                        "is unbounded there",
                        problem.shape().functions[function].name, place_of(problem, side), -growth.of_value,
                        problem.quantity_name(highest_state(problem, function))));
    }
    return Outcome::success();
}

/// For one equation. Those solutions count that the conditions cannot see, and whose states are bounded.
Outcome check_end(const Problem& problem, const SingularSide& side) {
    const std::vector<std::size_t> conditions = conditions_at(problem, side.x);
    if (problem.quantity_count() != problem.first_state(1) || conditions.empty()) return Outcome::success();
    const std::size_t order = problem.state_count();
    bool reads_highest_state = false;
    for (const std::size_t condition : conditions) {
        for (const Reading& reading : readings_of(problem, condition))
            reads_highest_state |= reading.derivative + 1 == order;
    }
    const std::size_t unseen = side.exponents_above(reads_highest_state ? exponent_margin : -exponent_margin);
    if (unseen + conditions.size() <= order) return Outcome::success();
    return not_unique(
        fmt::format("at the singular end {}, {} independent solutions vanish, so the conditions there fix too little",
                    place_of(problem, side), unseen));
}

/// The solutions whose states have limits that are not all zero. Their exponents are those of a regular point, where
/// each function has one for each of its states. One that is there more often brings a logarithm.
std::size_t with_nonzero_limits(const Problem& problem, const SingularSide& side) {
    const std::vector<Function>& functions = problem.shape().functions;
    std::ptrdiff_t total = 0;
    for (std::size_t d = 0; d < std::ranges::max(functions, {}, &Function::order).order; ++d) {
        const auto is_regular = [&](std::complex<double> exponent) {
            return std::abs(exponent + static_cast<double>(d)) < exponent_margin;
        };
        total += std::min(std::ranges::count_if(side.exponents, is_regular),
                          std::ranges::count_if(functions, [&](const Function& f) { return f.order > d; }));
    }
    return static_cast<std::size_t>(total);
}

/// A solution that vanishes with all its states can be added on one side alone. The others must match across.
std::size_t bounded_across(const Problem& problem, const SingularSide& before, const SingularSide& after) {
    return before.exponents_above(exponent_margin) + after.exponents_above(exponent_margin) +
           std::min(with_nonzero_limits(problem, before), with_nonzero_limits(problem, after));
}

Outcome check_inner_point(const Problem& problem, const SingularSide& before, const SingularSide& after) {
    if (bounded_across(problem, before, after) <= problem.state_count()) return Outcome::success();
    return not_unique(
        fmt::format("the equations are singular at {}, where solutions that vanish can be added on one side alone, so "
                    "each side needs solving by itself",
                    place_of(problem, before)));
}

bool is_read_at(const Problem& problem, double x, std::size_t quantity) {
    return std::ranges::any_of(conditions_at(problem, x), [&](std::size_t condition) {
        const auto readings = readings_of(problem, condition);
        return std::any_of(readings.begin(), readings.end(), [&](const Reading& r) { return r.quantity == quantity; });
    });
}

}  // namespace

Outcome check_singular_points(const Problem& problem, std::span<const SingularSide> sides) {
    for (std::size_t i = 0; i < sides.size(); ++i) {
        Outcome outcome = check_integrable(problem, sides[i]);
        if (outcome.solved() && (sides[i].x == problem.left() || sides[i].x == problem.right()))
            outcome = check_end(problem, sides[i]);
        if (outcome.solved() && i > 0 && sides[i - 1].x == sides[i].x)
            outcome = check_inner_point(problem, sides[i - 1], sides[i]);
        if (!outcome.solved()) return outcome;
    }
    return Outcome::success();
}

std::string suspicion_of(const Problem& problem, std::span<const SingularSide> sides) {
    if (Outcome outcome = check_singular_points(problem, sides); !outcome.solved()) return outcome.message;
    for (std::size_t i = 1; i < sides.size(); ++i) {
        if (sides[i - 1].x != sides[i].x || sides[i].exponents.empty()) continue;
        const std::size_t bounded = bounded_across(problem, sides[i - 1], sides[i]);
        if (bounded >= problem.state_count()) continue;
        return fmt::format(
            "the equations are singular at {}, and the solutions that stay bounded there can meet only {} of the {} "
            "conditions. Solve each side by itself",
            place_of(problem, sides[i]), bounded, problem.state_count());
    }
    return {};
}

/// Only states that the conditions set are judged. Any other holds the mesh's error, which proves nothing.
Outcome check_singular_conditions(const Problem& problem, std::span<const SingularSide> sides, const Solution& solution,
                                  const PerQuantity& scales) {
    for (const SingularSide& side : sides) {
        for (const Growth& growth : side.growth) {
            if (!growth.has_singular_coefficient() || !growth.follows_coefficients()) continue;
            const PerQuantity state = quantities_at(solution, side.x);
            double terms = 0;
            double reach = 0;
            bool is_set = true;
            for (const auto& [quantity, coefficient] : growth.fastest) {
                terms += coefficient * std::abs(state[quantity]);
                reach += coefficient * scales[quantity];
                is_set = is_set && is_read_at(problem, side.x, quantity);
            }
            if (!is_set || growth.rise <= std::max(typed_digits * terms, rounding_reach * reach)) continue;
            const std::size_t quantity = growth.fastest.back().first;
            return no_solution(fmt::format(
                "At the singular end {} the conditions give {} = {:.3g}, which makes a term of the equations "
                "unbounded. Give the condition that keeps it bounded, such as a zero slope on an axis",
                place_of(problem, side), problem.quantity_name(quantity), state[quantity]));
        }
    }
    return Outcome::success();
}

}  // namespace bvplab

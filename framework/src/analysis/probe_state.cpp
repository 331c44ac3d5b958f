#include "analysis/probe_state.hpp"

#include "analysis/condition_fit.hpp"
#include "core/solution_algebra.hpp"

namespace bvplab {
namespace {

/// Of a function's size: how far a state is moved off a fit, whose slopes may be exactly zero.
constexpr double nudge = 1e-3;

std::span<const double> fill_states(const Problem& problem, const PerQuantity& state, Samples& samples) {
    for (std::size_t i = 0; i < problem.state_count(); ++i)
        std::ranges::fill(samples.states().subspan(i * samples.size(), samples.size()), state[i]);
    return std::span<const double>(state).last(problem.unknown_count());
}

PerQuantity state_near_fit(const Problem& problem, double x, double bump_height) {
    PerQuantity state = quantities_at(fit_to_conditions(problem, bump_height), x);
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        double& value = state[problem.first_state(function)];
        double guessed = 0;
        if (bump_height == 0 && problem.guess(function, {&x, 1}, {&guessed, 1})) value = guessed;
        value *= 1 + nudge * scattered(function);
    }
    for_each_derivative(problem, [&](std::size_t i) {
        state[i] += nudge * (1 + scattered(i)) * (state[i - 1] != 0 ? std::abs(state[i - 1]) : 1) / length_of(problem);
    });
    return state;
}

}  // namespace

PerQuantity generic_state(const Problem& problem) {
    PerQuantity state(problem);
    for (std::size_t i = 0; i < state.size(); ++i) state[i] = 0.2 + 0.5 * scattered(i);
    for (std::size_t i = 0; i < problem.unknown_count(); ++i) {
        if (const double start = problem.shape().unknowns[i].start; start != 0)
            state[problem.state_count() + i] = start;
    }
    return state;
}

PerQuantity state_in_domain(const Problem& problem, double x) {
    if (problem.shape().linear || problem.shape().eigenvalue_power > 0) return generic_state(problem);
    Samples samples(problem, {&x, 1});
    const auto is_in_domain = [&](const PerQuantity& state) {
        evaluate_at(problem, state, samples);
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            if (!std::isfinite(samples.f(function, 0))) return false;
        }
        return true;
    };
    PerQuantity generic = generic_state(problem);
    if (is_in_domain(generic)) return generic;
    for (const double height : bump_heights) {
        if (PerQuantity state = state_near_fit(problem, x, height); is_in_domain(state)) return state;
    }
    return generic;
}

void evaluate_at(const Problem& problem, const PerQuantity& state, Samples& samples) {
    samples.evaluate(fill_states(problem, state, samples));
}

void evaluate_with_jacobian_at(const Problem& problem, const PerQuantity& state, Samples& samples) {
    samples.evaluate_with_jacobian(fill_states(problem, state, samples));
}

}  // namespace bvplab

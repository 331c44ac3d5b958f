#pragma once

#include "core/numbers.hpp"

#include <bvplab/problem.hpp>

#include <boost/container/small_vector.hpp>

namespace bvplab {

/// A vector that needs no allocation for a small problem.
template <class Type, std::size_t few = 12>
struct Few : boost::container::small_vector<Type, few> {
    using boost::container::small_vector<Type, few>::small_vector;

    // Boost's iterators do not declare themselves contiguous.
    operator std::span<Type>() { return {this->data(), this->size()}; }
    operator std::span<const Type>() const { return {this->data(), this->size()}; }
};

/// One number per quantity. Where it is the result of a measurement, an empty one means "not known".
struct PerQuantity : Few<double> {
    using Few::Few;
    PerQuantity() = default;
    explicit PerQuantity(const Problem& problem) : Few(problem.quantity_count()) {}
};

/// The largest of values / scales, or infinity if one is not a number.
inline double largest_ratio(const PerQuantity& values, const PerQuantity& scales) {
    double largest = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const double ratio = values[i] / scales[i];
        largest = std::isnan(ratio) ? infinity : std::max(largest, ratio);
    }
    return largest;
}

inline PerQuantity magnitudes_of(PerQuantity values) {
    for (double& value : values) value = std::abs(value);
    return values;
}

/// `least` may be empty.
inline PerQuantity larger_of(PerQuantity values, const PerQuantity& least) {
    for (std::size_t i = 0; i < least.size(); ++i) values[i] = std::max(values[i], least[i]);
    return values;
}

inline std::size_t highest_state(const Problem& problem, std::size_t function) {
    return problem.first_state(function + 1) - 1;
}

inline double length_of(const Problem& problem) { return problem.right() - problem.left(); }

/// Calls action(state) for the states that are derivatives, from the lowest of each function up.
template <class Action>
void for_each_derivative(const Problem& problem, const Action& action) {
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        for (std::size_t state = problem.first_state(function); state < highest_state(problem, function); ++state)
            action(state + 1);
    }
}

/// The values of the functions and the unknown constants, with 0 for those of the derivatives.
inline PerQuantity without_derivatives(const Problem& problem, PerQuantity values) {
    if (!values.empty()) for_each_derivative(problem, [&](std::size_t state) { values[state] = 0; });
    return values;
}

}  // namespace bvplab

#pragma once

#include "core/per_quantity.hpp"

#include <bvplab/solution.hpp>

/// The one view of a problem's conditions. Nothing else in the framework decodes Condition::inputs.
namespace bvplab {

/// A value that a condition reads: a state at a point, or an unknown constant.
struct Reading {
    std::size_t quantity = 0;
    double x = not_a_number;     ///< NaN for an unknown.
    std::size_t function = 0;    ///< Of a state.
    std::size_t derivative = 0;  ///< Of a state.
    std::size_t input = 0;       ///< Its place among the `values` of Problem::conditions().

    [[nodiscard]] bool is_state() const { return !std::isnan(x); }
};

Few<Reading, 4> readings_of(const Problem& problem, std::size_t condition);

/// The conditions that read states at `x`, and nowhere else.
std::vector<std::size_t> conditions_at(const Problem& problem, double x);

/// Whether each condition reads states at one end alone.
bool has_separated_conditions(const Problem& problem);

/// The conditions and their derivatives at given values.
class ConditionValues {
public:
    ConditionValues(const Problem& problem, const Solution& solution);
    /// With all states zero.
    ConditionValues(const Problem& problem, std::span<const double> unknowns);

    [[nodiscard]] double value(std::size_t condition) const { return numbers_[width_ + condition]; }
    [[nodiscard]] double derivative(std::size_t condition, const Reading& by) const {
        return numbers_[width_ + count_ + condition * width_ + by.input];
    }

private:
    explicit ConditionValues(const Problem& problem);
    void evaluate(const Problem& problem, std::span<const double> unknowns);

    std::size_t width_, count_;
    Few<double, 48> numbers_;  ///< The inputs, the values, and the rows of the Jacobian.
};

/// The error of the quantities, relative to `scales`, that would explain how far the conditions are from being met.
double condition_misfit(const Problem& problem, const Solution& solution, const PerQuantity& scales);

}  // namespace bvplab

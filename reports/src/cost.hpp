#pragma once

#include "document.hpp"

#include <reports/results.hpp>

namespace reports {

/// How a report reads and names the cost that it ranks by.
struct CostMeasure {
    double Record::*field;
    const char* name;  ///< As in "the least time".
    const char* axis;
    const char* winner;

    [[nodiscard]] bool is_time() const { return field == &Record::seconds; }
    [[nodiscard]] double of(const Record& run) const { return run.*field; }
    [[nodiscard]] Cell cell(double cost) const { return is_time() ? time_cell(cost) : count_cell(cost); }
    /// For the end of a label. An interpreter slows a method down, but does not change its evaluations.
    [[nodiscard]] const char* mark(const Record& run) const {
        return is_time() && run.is_interpreted ? " (interpreted)" : "";
    }
};

inline constexpr CostMeasure by_time{&Record::seconds, "time", "seconds", "fastest"};
inline constexpr CostMeasure by_evaluations{&Record::evaluations, "number of evaluations", "evaluations", "cheapest"};

}  // namespace reports

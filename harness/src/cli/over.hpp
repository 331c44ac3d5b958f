#pragma once

#include "cli/problem_source.hpp"

namespace harness {

/// What --over says: NAME=FROM:TO, or NAME=V1,V2,...
struct Over {
    /// Throws bvplab::InputError, also if the problem has no such parameter or cannot take a value.
    Over(const Arguments& arguments, const ProblemSource& source, const bvplab::ReadOptions& reading);

    [[nodiscard]] bvplab::ReadOptions reading_at(double value) const;

    bvplab::ReadOptions base;
    std::string name;
    bool is_range = false;
    bool moves_ends = false;
    std::vector<double> values;  ///< Of a range, its two ends.
};

}  // namespace harness

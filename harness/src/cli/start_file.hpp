#pragma once

#include <bvplab/problem.hpp>
#include <bvplab/solution.hpp>

#include <string>

namespace harness {

/// The JSON or CSV of an earlier solve, or the last solved point of a sweep's JSON, as a start for `problem`. Its
/// columns are found by their names. Throws bvplab::InputError.
bvplab::Solution read_start(const std::string& file, const bvplab::Problem& problem);

}  // namespace harness

#pragma once

#include "cli/problem_source.hpp"

#include <bvplab/solve.hpp>

namespace harness {

/// "solve --all". Returns the exit status.
int solve_all_command(const Arguments& arguments, const ProblemSource& source, const bvplab::Problem& problem,
                      const bvplab::SolveOptions& options);

}  // namespace harness

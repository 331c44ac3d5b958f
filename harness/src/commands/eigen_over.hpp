#pragma once

#include "cli/over.hpp"

namespace harness {

/// "eigen --over". Returns the exit status.
int eigen_over(const Arguments& arguments, const ProblemSource& source, const Over& over, std::size_t count,
               const bvplab::SolveOptions& options);

}  // namespace harness

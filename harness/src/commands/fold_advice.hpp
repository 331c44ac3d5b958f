#pragma once

#include "commands/reply.hpp"

#include <bvplab/solve.hpp>

namespace harness {

/// For a nonlinear problem that was not solved: a sentence on the fold that a parameter has passed, or else on the
/// sweep that would show one. `operand` names the problem on the command line.
std::string fold_advice(const Question& question, const bvplab::ReadOptions& reading, const bvplab::Problem& problem);

}  // namespace harness

#pragma once

#include "measure/truth.hpp"
#include "study/plan.hpp"

/// What a problem's line in context.jsonl holds.
namespace harness {

/// Its title, its equations and its parameters.
Json statement_fields(const Subject& subject, const bvplab::Problem& problem);

/// Its true solution, or `count` of its eigenfunctions, for drawing.
Json truth_fields(const bvplab::Problem& problem, const Truth& truth);
Json truth_fields(const bvplab::Problem& problem, const TrueSpectrum& truth, std::size_t count);

}  // namespace harness

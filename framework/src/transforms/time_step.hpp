#pragma once

#include <bvplab/solution.hpp>

namespace bvplab {

/// One implicit Euler step from `before` of an evolution whose steady states solve the problem:
/// u^(m) = f + rates[function] * (u - before). It refers to `problem` and `before`.
std::unique_ptr<Problem> time_step(const Problem& problem, const Solution& before, std::vector<double> rates);

}  // namespace bvplab

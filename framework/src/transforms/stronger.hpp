#pragma once

#include <bvplab/problem.hpp>

namespace bvplab {

/// u^(m) = f + (factor - 1) f0, where f0 is f with all derivatives put to zero. So sources and reactions are `factor`
/// times as strong, while transport and the terms of a singular end stay as they are.
std::unique_ptr<Problem> with_stronger_sources(const Problem& problem, double factor);

}  // namespace bvplab

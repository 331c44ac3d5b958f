#pragma once

#include "graph/program.hpp"
#include "graph/triggers.hpp"

#include <bvplab/problem.hpp>

namespace bvplab {

/// A trigger's argument as a function of the variable. It may throw to end a search.
using Curve = std::function<double(double)>;

struct OutOfWork {};

/// Roughly the nanoseconds of one run.
std::size_t cost_of(const Program& program);

/// The features that a trigger makes, from samples of its curve at the increasing points `x`, which span the interval.
/// Zeros of the curve count unless `skips_zeros`.
std::vector<Feature> search_curve(const Curve& curve, Trigger trigger, std::span<const double> x,
                                  bool skips_zeros = false);

}  // namespace bvplab

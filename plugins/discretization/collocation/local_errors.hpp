#pragma once

#include <bvplab/solution.hpp>

namespace collocation {

/// Reads the error of Gauss collocation with k points off its Legendre series, as Discretization::local_errors()
/// asks. With `of_lower_order` it is the error of k - 1 points.
void local_errors(const bvplab::Solution& solution, std::span<const std::size_t> orders, std::size_t k,
                  bool of_lower_order, std::span<const double> allowed, std::span<double> errors);

}  // namespace collocation

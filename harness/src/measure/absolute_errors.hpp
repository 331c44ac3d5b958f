#pragma once

#include "measure/truth.hpp"

namespace harness {

/// The errors of one function, not scaled.
struct AbsoluteErrors {
    double at_nodes = 0;
    double largest = 0;
    double l2 = 0;
    double h1 = 0;  ///< The seminorm. NaN if the true derivative is not known.
};

/// Nothing if the truth does not know this function along the interval.
std::optional<AbsoluteErrors> absolute_errors(const Truth& truth, const bvplab::Solution& solution,
                                              std::size_t function);

}  // namespace harness

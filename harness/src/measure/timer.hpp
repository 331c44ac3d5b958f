#pragma once

#include <functional>
#include <vector>

namespace harness {

/// For each repetition, the mean of the seconds that so many calls of `once` return. The function "bvplab_timer" of the
/// library timer.so returns one.
using Repeat = std::vector<double> (*)(const std::function<double()>& once, int iterations, int repetitions);

}  // namespace harness

#pragma once

#include <functional>

namespace harness {

struct Timing {
    double seconds;  ///< The median of the repetitions.
    double spread;   ///< Their range over the median. Of five, the slowest is left out.
};

/// Times `action` with Google Benchmark, in repetitions of at least a millisecond. One call took `first_seconds`.
/// `action` returns the seconds that it spent on something else, which are left out.
Timing time_with_benchmark(const std::function<double()>& action, double first_seconds);

/// Loads Google Benchmark and reads what it wants to know of the machine, so that each worker need not.
void prepare_timing();

}  // namespace harness

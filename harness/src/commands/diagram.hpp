#pragma once

#include <bvplab/internal/probe.hpp>
#include <reports/chart.hpp>

namespace harness {

/// What a diagram draws against the parameter.
struct Shown {
    std::string label;
    bvplab::Probe probe;
};

/// The first output that is a number. Else the first function at that of a few places where it varies most, or its
/// largest magnitude if the interval moves.
std::string usual_quantity(const bvplab::Problem& problem, const bvplab::Sweep& sweep);

/// The branches with their special points for each of `shown`, and then a few of the solutions.
std::vector<reports::Chart> diagram(const std::string& title, const std::string& parameter,
                                    const bvplab::Problem& problem, const bvplab::Sweep& sweep,
                                    std::span<const Shown> shown, bool is_list);

}  // namespace harness

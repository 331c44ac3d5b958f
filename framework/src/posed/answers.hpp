#pragma once

#include <bvplab/internal/posed.hpp>

#include <optional>

/// Compares answers in the user's terms. Their *parts* are the states, and then the outputs.
namespace bvplab {

struct Gap {
    double apart = 0;  ///< NaN if the part is missing from either.
    double size = 0;
};

/// Over what both cover. A jump whose place depends on the solution is only as exact as that, so the intervals that
/// close in on it are left out: those below the share `blur` of their distance from the nearer end.
std::vector<Gap> gaps_between(const PosedAnswer& a, const PosedAnswer& b, double blur = 0);

std::string part_name(const Problem& problem, const PosedAnswer& answer, std::size_t part);

/// Leaves an output without a value.
void withdraw(Output& output, const std::string& cause);

}  // namespace bvplab

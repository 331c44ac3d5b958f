#pragma once

#include "search/path.hpp"

#include <optional>

/// Ways from a poor start to a good one, through relatives of the problem.
namespace bvplab {

/// Weakens the equations to u^(m) = share * f, solves that, and follows the solution as the share rises to 1.
/// The path is in log(share), so it ends at 0. Nothing if no weakened problem was solved.
std::optional<PathEnd> ease(Run& run, const Problem& problem, const Attempt& start, double tolerance);

/// Takes implicit steps in pseudo-time towards a steady state, which may lie beyond a fold. Nothing if they do not
/// settle.
std::optional<Attempt> relax(Run& run, const Problem& problem, const Attempt& start);

/// For each function the sign of the term s (u - before) that makes a step in pseudo-time well posed.
std::vector<double> well_posed_signs(const Problem& problem);

}  // namespace bvplab

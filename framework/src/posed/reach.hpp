#pragma once

#include "transforms/cut.hpp"

/// How far out the infinite ends are put. A *reach* is an end's distance from the finite part of the interval.
namespace bvplab {

/// Beyond all features, and some lengths of the slowest mode further. An eigenproblem comes with its eigenvalue fixed.
/// The search for that starts from `length`.
Ends first_ends(const Problem& problem, double length);
/// Beyond all features.
Ends least_ends(const Problem& problem);

/// With each reach multiplied.
Ends moved_out(const Problem& problem, Ends ends, double factor);

/// What moving the ends out has changed.
struct Move {
    double factor;
    double change;  ///< Of the solution, which measures the error of the nearer ends.
};

/// Whether the error that the ends still leave is below the tolerance.
bool has_settled(std::span<const Move> moves, double tolerance);
/// Whether the changes have stopped falling.
bool is_restless(std::span<const Move> moves);
/// Under a decay like a power of the distance, the reach must grow by large factors.
double next_factor(std::span<const Move> moves, double tolerance);

}  // namespace bvplab

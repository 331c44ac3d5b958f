#pragma once

#include "posed/stage.hpp"
#include "posed/tails.hpp"

/// An infinite end is cut off, and the cut moves out until the solution, with its tails, no longer changes.
namespace bvplab {

/// The last stage holds the outcome.
struct FarSolution {
    std::unique_ptr<Stage> stage{};
    double change = 0;  ///< By the last move.
    Ends core{};        ///< The first ends, in the user's variable.
    /// The answer of the stage before, from which the tails are told.
    PosedAnswer nearer{};
    /// The outputs that still change.
    std::vector<std::size_t> restless_outputs{};
    Attempt settled{};  ///< With the nearest ends that were far enough for the solution.
};

/// `start` is a solution of the standard form between finite ends, or empty.
FarSolution move_ends_out(const Posing& posing, const SolveOptions& options, const Solution& start);

/// Gives the solution and the curves their tails, and withdraws the outputs that have not settled.
void add_tails(const Posing& posing, const FarSolution& far, PosedAnswer& answer);

}  // namespace bvplab

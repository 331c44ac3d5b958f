#pragma once

#include "posed/stage.hpp"

#include <bvplab/eigenvalues.hpp>
#include <bvplab/internal/posed.hpp>

/// The entries for a problem that is not in standard form: one that has a map back, an infinite end, or both.
namespace bvplab {

inline bool needs_rewriting(const Problem& problem) {
    return &standard_form_of(problem) != &problem || has_infinite_end(problem);
}

/// What a solve leaves of its standard form, for one nearby to start from. Infinite ends are cut off far enough, but
/// not where that was confirmed.
struct StandardSolve {
    Solution solution{};
    Mesh mesh{};  ///< That which was solved on. The solution's may be finer.
    PerQuantity scales{};
    LocalErrors errors{};  ///< As in Attempt.
};

StandardSolve standard_solve(const Attempt& found);

/// The ends that an earlier solution is carried to as a start, and that a continuation keeps.
Ends usual_ends(const Posing& posing);
/// `start` is a solution of the standard form between finite ends, or empty. `kept` is set if it is given.
Result solve_from(Posing posing, const Solution& start, StandardSolve* kept = nullptr);

Result solve_as_posed(const Problem& problem, const SolveOptions& options, Ledger& ledger,
                      StandardSolve* kept = nullptr);
Result continue_as_posed(const Family& family, double from, double to, const SolveOptions& options, Ledger& ledger);
Spectrum spectrum_as_posed(const Problem& problem, std::size_t count, const SolveOptions& options, Ledger& ledger);

}  // namespace bvplab

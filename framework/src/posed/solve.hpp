#pragma once

#include "discrete/ledger.hpp"

#include <bvplab/eigenvalues.hpp>
#include <bvplab/internal/posed.hpp>

/// The entries for a problem that is not in standard form: one that has a map back, an infinite end, or both.
namespace bvplab {

inline bool needs_rewriting(const Problem& problem) {
    return &standard_form_of(problem) != &problem || has_infinite_end(problem);
}

using Family = std::function<std::unique_ptr<Problem>(double)>;

Result solve_as_posed(const Problem& problem, const SolveOptions& options, Ledger& ledger);
Result continue_as_posed(const Family& family, double from, double to, const SolveOptions& options, Ledger& ledger);
Spectrum spectrum_as_posed(const Problem& problem, std::size_t count, const SolveOptions& options, Ledger& ledger);

}  // namespace bvplab

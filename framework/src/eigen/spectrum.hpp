#pragma once

#include "discrete/ledger.hpp"

#include <bvplab/eigenvalues.hpp>

namespace bvplab {

/// eigenvalues() for a valid problem in standard form.
Spectrum standard_spectrum(const Problem& problem, std::size_t count, const SolveOptions& options, Ledger& ledger);

}  // namespace bvplab

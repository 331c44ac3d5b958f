#pragma once

#include "accuracy/spectrum.hpp"

/// The checks that the gate makes of eigenvalues.
namespace bvplab {

/// A failure if an eigenvalue asked for is further from the real axis than its relative `error` explains.
Outcome check_real(const SpectrumMeasure& measure, std::span<const EigenPair> pairs, double error);

/// Sturm's theorem: with one second-order equation and a condition at each end, eigenfunction n has n - 1 zeros.
/// A failure if one has more, which shows that a lower eigenvalue is missing.
Outcome check_sturm_count(const SpectrumMeasure& measure, std::span<const EigenPair> pairs);

}  // namespace bvplab

#pragma once

#include "accuracy/spectrum.hpp"

namespace bvplab {

/// Gives the functions the norm and sign that Spectrum promises, and makes those of equal eigenvalues orthogonal.
/// They must share one mesh.
void normalize(const SpectrumMeasure& measure, std::vector<EigenPair>& pairs);

}  // namespace bvplab

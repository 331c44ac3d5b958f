#pragma once

#include "eigen/pencil.hpp"

#include <optional>

/// Eigenvalues that are known well enough need no search. Inverse iteration gets each from one factorization.
namespace bvplab {

/// Whether there is a pair beyond those asked for, and all of them are real and clear of each other.
bool can_guide(const SpectrumMeasure& measure, std::span<const EigenPair> pairs);

/// The first `count` pairs of the pencil, each the nearest to one of the guide, and then the rest of the guide.
std::vector<EigenPair> pairs_near(Pencil& pencil, std::span<const EigenPair> guide, std::size_t count);

/// Whether each of the first `count` has moved by so little of the way to its neighbours that it is still the same.
bool stay_near(std::span<const EigenPair> guide, std::span<const EigenPair> pairs, std::size_t count);

}  // namespace bvplab

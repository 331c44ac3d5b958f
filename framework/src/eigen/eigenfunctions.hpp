#pragma once

#include "eigen/pencil.hpp"

namespace bvplab {

/// Gives the functions the norm and sign that Spectrum promises, and makes those of equal eigenvalues orthogonal.
/// They must share one mesh.
void normalize(const Problem& problem, std::vector<EigenPair>& pairs, double unit);

/// What the errors of an eigenfunction's states are measured against. A state that is next to nothing borrows one.
PerQuantity eigenfunction_scales(const Problem& problem, const Solution& function);

/// The relative difference between two normalized eigenfunctions, whatever their signs.
double eigenfunction_difference(const Problem& problem, const Solution& finer, const Solution& other);

/// Whether the pair at `index` is too near another for its function to be told apart from theirs.
bool is_clustered(const std::vector<EigenPair>& pairs, std::size_t index, double unit);

/// Sturm's theorem: with one second-order equation and a condition at each end, eigenfunction n has n - 1 zeros.
/// Returns the number of a function that has more, which shows that a lower eigenvalue is missing; else 0.
std::size_t with_too_many_zeros(const Problem& problem, const std::vector<EigenPair>& pairs, double unit);

}  // namespace bvplab

#pragma once

#include <bvplab/samples.hpp>

#include <complex>

// How the solutions of the linearized equations z' = A z behave at a point where the samples hold the Jacobian.
// Both functions give nothing if it is not finite.
namespace bvplab {

/// The eigenvalues of A.
std::vector<std::complex<double>> growth_rates(const Problem& problem, const Samples& samples, std::size_t point);

/// At a small `offset` t from a singular point, the powers of t that each function's highest state may follow.
/// At a regular point these are 0, -1, ..., 1 - m for each order m.
std::vector<std::complex<double>> singular_exponents(const Problem& problem, const Samples& samples, std::size_t point,
                                                     double offset);

}  // namespace bvplab

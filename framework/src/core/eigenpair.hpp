#pragma once

#include <bvplab/outcome.hpp>
#include <bvplab/solution.hpp>

#include <complex>

/// Throughout, mu is the eigenvalue raised to ProblemShape::eigenvalue_power, in which an eigenproblem is affine.
namespace bvplab {

/// Of a complex eigenvalue, the function is the real or the imaginary part.
struct EigenPair {
    std::complex<double> mu;
    Solution function;
    /// The sine of the angle between its function and that of a neighbour in its cluster. Rounding moves mu in
    /// inverse proportion to it.
    double independence = 1;
};

/// The lowest eigenvalues as one method has found them, not yet checked. There may be more pairs than were asked for,
/// and those have no function.
struct Eigenpairs : Outcome {
    std::vector<EigenPair> pairs{};
    std::vector<double> estimates{};  ///< One for each eigenvalue asked for, as in Spectrum.
    std::size_t intervals = 0;
    bool is_complex = false;  ///< The failure is the verdict that the spectrum is not real.

    [[nodiscard]] bool has_values() const { return solved() || status == Status::tolerance_not_met; }
};

}  // namespace bvplab

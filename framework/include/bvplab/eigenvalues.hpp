#pragma once

#include <bvplab/solve.hpp>

#include <cstddef>
#include <vector>

namespace bvplab {

/// If not solved(), the vectors are empty, or with Status::tolerance_not_met the best that was reached.
struct Spectrum : Outcome {
    /// Increasing, each as often as its multiplicity.
    std::vector<double> eigenvalues{};
    /// Relative to the eigenvalue, or to the mean spacing of the lowest six if that is larger. NaN if unknown.
    std::vector<double> error_estimates{};
    /// The integral of the sum of the squares of the functions is 1, and the first lobe from the left is positive.
    /// Those of a multiple eigenvalue are orthogonal. Their unknown is the eigenvalue to
    /// ProblemShape::eigenvalue_power. Empty with SolveOptions::values_only.
    std::vector<Solution> eigenfunctions{};
    /// On which the eigenvalues were found. A method that only refines them keeps another method's eigenfunctions.
    std::size_t intervals = 0;
    MethodNames method{};
    Work work{};  ///< All of it, that of `checking` included.
    Checking checking{};
    Mesh mesh{};  ///< The fixed mesh, if one was asked for.
};

/// The `count` lowest eigenvalues of a linear, homogeneous problem whose spectrum is real and bounded below.
/// It needs no guess, and ignores SolveOptions::start and ::nonlinear. Throws InputError for bad options, or if the
/// problem is no eigenproblem of that form.
[[nodiscard]] BVPLAB_API Spectrum eigenvalues(const Problem& problem, std::size_t count,
                                              const SolveOptions& options = {});

}  // namespace bvplab

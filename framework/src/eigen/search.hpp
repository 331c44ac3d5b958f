#pragma once

#include "eigen/form.hpp"
#include "eigen/pencil.hpp"

#include <bvplab/eigenvalues.hpp>

namespace bvplab {

/// An eigenproblem, and what is asked of it.
struct EigenTask {
    const Problem* problem;
    std::size_t count;
    Asymptotics asymptotics;

    /// The eigenvalue whose power is `mu`. It keeps the sign, also of an even power.
    [[nodiscard]] double eigenvalue(double mu) const;
    /// The differences between the first `count` eigenvalues of two lists, as Spectrum measures errors.
    [[nodiscard]] std::vector<double> differences(const std::vector<EigenPair>& best,
                                                  const std::vector<EigenPair>& other) const;
};

struct EigenResult : Outcome {
    std::vector<EigenPair> pairs{};
    std::vector<double> estimates{};
    std::size_t intervals = 0;  ///< If not those of the eigenfunctions.
};

// Each may throw PencilFailure.

/// For a discretization whose pencil is affine.
EigenResult search_adaptively(Run& run, const EigenTask& task);
EigenResult search_on_fixed_mesh(Run& run, const EigenTask& task);
/// For any other: it refines the eigenvalues that another method has found.
EigenResult refine_spectrum(Run& run, const EigenTask& task, const EigenResult& guide);

}  // namespace bvplab

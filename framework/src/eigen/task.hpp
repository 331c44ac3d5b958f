#pragma once

#include "accuracy/spectrum.hpp"
#include "analysis/asymptotics.hpp"
#include "analysis/envelope.hpp"
#include "discrete/run.hpp"

namespace bvplab {

/// The share of the tolerance that meshes aim at. The estimate of an eigenvalue's error is close to exact, so unlike a
/// solution's it brings no margin of its own.
inline constexpr double eigenvalue_aim = 0.5;

/// An eigenproblem, what is asked of it, and what its equations say beforehand.
struct EigenTask : SpectrumMeasure {
    Asymptotics asymptotics;
    Envelope envelope;
    /// If it is not empty: more than `count` of the lowest eigenvalues, known to the tolerance, so that none is sought.
    std::vector<EigenPair> guide{};
};

// The ways to find the eigenvalues.

/// For a discretization whose pencil is affine.
Eigenpairs search_adaptively(Run& run, const EigenTask& task);
Eigenpairs search_on_fixed_mesh(Run& run, const EigenTask& task);
/// For any other, such as shooting: it polishes the eigenvalues that another method has found.
Eigenpairs polish_spectrum(Run& run, const EigenTask& task, const Eigenpairs& guide);

/// The failure to report when the eigenvalues found miss the tolerance.
Outcome eigenvalue_shortfall(const Eigenpairs& found, double tolerance);

}  // namespace bvplab

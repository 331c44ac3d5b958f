#pragma once

#include "eigen/pencil.hpp"

#include <optional>

namespace bvplab {

struct Candidate {
    std::complex<double> mu;
    std::vector<double> u;
};

/// The eigenvalues of an affine pencil about its shift.
struct SpectralWindow {
    double radius = 0;             ///< Every eigenvalue this near the shift is among those found.
    std::vector<Candidate> found;  ///< Each as often as its multiplicity. Some may lie beyond the radius.
};

/// Looks for about `count` eigenvalues.
SpectralWindow window_at_shift(Pencil& pencil, std::size_t count);

/// The eigenvalue nearest the shift, if it lies within `reach` and stands out enough to be found in a few steps.
std::optional<std::complex<double>> prominent_eigenvalue(Pencil& pencil, double reach);

}  // namespace bvplab

#pragma once

#include "polynomials.hpp"

#include <bvplab/eigensolver.hpp>

/// The equation y'' = a y' + (b - mu c) y, as z'' = (V - mu) z on each interval of a mesh, which is called a sector.
namespace perturbation {

/// Ends the calculation.
struct Refusal {
    std::string reason;
};

/// Liouville's transformation has dt = sqrt(c) dx, and z is y times a positive function. A sector is |t| < radius, and
/// s = t / radius. It is exact for the polynomials that stand for the coefficients, so their derivatives cost no
/// digits.
struct Sector {
    /// With z = y at that end, dz/ds = of_slope y' + of_value y.
    struct End {
        double of_slope = 0, of_value = 0;
    };

    double from = 0, to = 0;
    double radius = 0;
    Polynomial potential{};  ///< radius^2 V, in s.
    std::array<End, 2> ends{};
    double variation = 0;  ///< The furthest that `potential` gets from its mean.
    double misfit = 0;     ///< What the polynomials miss beyond rounding, in the units of `potential`.
    /// For the sliver at a singular end, which is not integrated over: y'/y at its inner edge.
    std::optional<double> logarithmic_slope{};
};

/// Sectors for a tolerance, and their halves. They do not depend on the eigenvalue. Both may throw a Refusal.
std::vector<Sector> sectors_for(const bvplab::Problem& problem, const bvplab::EigenvalueRequest& request);
std::vector<Sector> halves_of(const bvplab::Problem& problem, const bvplab::EigenvalueRequest& request,
                              const std::vector<Sector>& sectors);

}  // namespace perturbation

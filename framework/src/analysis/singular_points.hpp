#pragma once

#include "core/per_quantity.hpp"

#include <bvplab/solution.hpp>

#include <array>
#include <complex>

/// Where the equations are singular, and how the solutions behave there. Throughout, t is the distance from the point.
namespace bvplab {

/// Exponents this near to a whole number count as that number. No usual exponent lies just this far from one.
inline constexpr double exponent_margin = 1.23e-3;

/// Whether f is unbounded or undefined at the left end, and at the right.
std::array<bool, 2> singular_ends(const Problem& problem);

/// How one equation grows towards a singular point, with the quantities held fixed.
struct Growth {
    double of_value = 0;         ///< f grows like t^-of_value. 0 if it does not, or follows no power.
    double of_coefficients = 0;  ///< The same for the fastest of its derivatives by the quantities.
    double rise = 0;             ///< How much of f that growth makes up at the nearest distance looked at.
    /// The quantities of the fastest derivatives, each with the derivative's size at that distance.
    std::vector<std::pair<std::size_t, double>> fastest{};

    /// As in y' / x: the solution can then adjust itself to keep f bounded.
    [[nodiscard]] bool has_singular_coefficient() const;
    /// Whether f grows as fast as its coefficients, so that their terms do not cancel.
    [[nodiscard]] bool follows_coefficients() const;
    [[nodiscard]] bool is_integrable() const { return of_value < 1 - exponent_margin; }
};

/// A singular point, seen from one side.
struct SingularSide {
    double x = 0;
    double direction = 1;          ///< 1 for the side to the right of it, -1 for that to the left.
    std::vector<Growth> growth{};  ///< Per equation.
    /// The powers of t that the highest states follow in the solutions of the linearized equations. Empty unless a
    /// coefficient is singular. At a regular point they would be 0, -1, ..., 1 - m for each order m.
    std::vector<std::complex<double>> exponents{};

    /// The least power of t between 0 and 1 that a highest state may hold, which no polynomial follows well. Else 1.
    [[nodiscard]] double roughness() const;
    [[nodiscard]] std::size_t exponents_above(double least) const;
    /// The interval of a mesh that touches the point on this side.
    [[nodiscard]] std::size_t interval_in(const Mesh& mesh) const;
};

/// The sides of all singular points, from left to right: the singular ends, and the features that are singular.
std::vector<SingularSide> find_singular_sides(const Problem& problem, std::span<const Feature> features);

/// The same sides, with the equations linearized at a solution.
std::vector<SingularSide> sides_along(const Problem& problem, std::span<const SingularSide> sides,
                                      const Solution& solution);

/// For Hints::degenerate_points.
std::vector<double> degenerate_points(const Problem& problem, std::span<const SingularSide> sides);

}  // namespace bvplab

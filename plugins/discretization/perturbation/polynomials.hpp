#pragma once

#include <array>
#include <cstddef>

/// Polynomials on [-1, 1], through their values at the Gauss points.
namespace perturbation {

inline constexpr std::size_t points = 16;

using AtPoints = std::array<double, points>;

const AtPoints& gauss_points();

struct Polynomial {
    std::array<double, points> coefficients{};  ///< From the constant up.
    double mean = 0;
    /// The size of the last two Legendre coefficients, which stands for what the fit misses.
    double tail = 0;

    static Polynomial through(const AtPoints& values);

    [[nodiscard]] double operator()(double s) const;
    [[nodiscard]] AtPoints operator()(const AtPoints& s) const;
    [[nodiscard]] Polynomial derivative() const;
    /// From 0.
    [[nodiscard]] AtPoints integral(const AtPoints& s) const;
};

}  // namespace perturbation

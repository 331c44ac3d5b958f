#pragma once

#include <cstddef>
#include <vector>

namespace collocation {

enum class Scheme { gauss, lobatto };

inline constexpr std::size_t most_stages = 12;
inline constexpr std::size_t highest_order = 16;

/// The constants of collocation at k points of [0, 1]. L[i] is the Lagrange polynomial of point i.
struct Tableau {
    std::size_t k = 0;
    std::vector<double> points;           ///< The k points, then 1.
    std::vector<double> taylor;           ///< [j][l]: points[j]^l / l!, for l below highest_order.
    std::vector<double> integrals;        ///< [q - 1][j][i]: L[i] integrated q times from 0, at points[j].
    std::vector<double> series;           ///< [n][i]: the coefficient of the Legendre polynomial n in L[i].
    std::vector<double> samples;          ///< The k + 1 extrema of a Chebyshev polynomial, from 0 to 1.
    std::vector<double> slopes;           ///< [j][l]: at points[j], the slope of the Lagrange polynomial of samples[l].
    std::vector<double> legendre_slopes;  ///< [j][n]: at points[j], the slope of the Legendre polynomial n <= k + 1.

    /// Computed on first use.
    static const Tableau& of(Scheme scheme, std::size_t k);
};

}  // namespace collocation

#pragma once

#include "sectors.hpp"

/// Shots from the left end to the right, for many values of mu at once.
namespace perturbation {

/// Ixaru's functions xi and eta[0] to eta[12], which are cosh, sinh(x)/x and their Bessel-like successors.
inline constexpr std::size_t eta_count = 14;

/// What takes (z, dz/ds) across one sector, for any mu.
struct Step {
    /// On entering, dz/ds becomes of_slope dz/ds + of_value z.
    Sector::End entry{};
    /// The argument of the functions is level - squared_radius mu.
    double level = 0, squared_radius = 0;
    /// The solutions u and v that start from (1, 0) and (0, 1) in the middle: the factors of each function in
    /// u, u', v and v' at s = -1, and then at s = 1. The slope of u also has s eta[0] times the argument.
    std::array<std::array<double, 8>, eta_count> factors{};
};

struct Path {
    std::vector<Step> steps;
    std::array<double, 2> start;  ///< y and y'. The first that is not zero is positive.
    /// The condition on the last z and dz/ds: z = 0 if there is no ratio, else dz/ds = ratio z.
    std::optional<double> end_ratio;
};

/// `conditions` has the factors of y and y' at each end.
Path path_through(const std::vector<Sector>& sectors, const std::array<std::array<double, 2>, 2>& conditions);

struct Shot {
    double mu = 0;
    double count = 0;  ///< Of the eigenvalues below mu.
    double miss = 0;   ///< It is continuous in mu, and changes its sign at each eigenvalue.
};

/// Fills in the count and the miss of each.
void shoot(const Path& path, std::span<Shot> shots);

}  // namespace perturbation

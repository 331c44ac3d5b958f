// The constant perturbation method (Ixaru, Numerical Methods for Differential Equations and Applications, 1984). With
// the potential split into its mean and the rest dV, a solution is xi + sum of C[m](s) s^(2m+1) eta[m], where
//   C[m] = s^-m / 2 * integral of s^(m-1) (dV C[m-1] - C[m-1]'').
// Taken as power series, these hold all orders of the perturbation at once.
#include "propagation.hpp"

#include <cmath>

namespace perturbation {
namespace {

/// C[m] is kept to the degree at which its term has the power highest_power + 1 of s.
constexpr std::size_t highest_power = 2 * (eta_count - 2);

/// For u and v side by side.
using Pair = double __attribute__((vector_size(16)));
using Series = std::array<Pair, highest_power + 3>;

constexpr auto reciprocals = [] {
    std::array<double, highest_power + 3> all{};
    for (std::size_t k = 1; k < all.size(); ++k) all[k] = 1 / static_cast<double>(k);
    return all;
}();

template <std::size_t m>
void add_terms(const AtPoints& change, const Series& c, Step& step) {
    constexpr std::size_t degree = highest_power - 2 * m;
    // The even and the odd part, of the value and of the slope.
    std::array<Pair, 2> value{};
    std::array<Pair, 2> slope{};
    for (std::size_t k = 0; k <= degree; ++k) {
        value[k % 2] += c[k];
        slope[(k + 1) % 2] += static_cast<double>(k) * c[k];
    }
    for (std::size_t side = 0; side < 2; ++side) {
        const double s = side == 0 ? -1 : 1;
        const Pair here = value[0] + s * value[1];
        const Pair bend = slope[0] + s * slope[1];
        for (std::size_t solution = 0; solution < 2; ++solution) {
            const std::size_t entry = 4 * side + 2 * solution;
            step.factors[m + 1][entry] = s * here[solution];
            step.factors[m + 1][entry + 1] = s * bend[solution];
            step.factors[m][entry + 1] += here[solution];
        }
    }
    if constexpr (degree >= 2) {
        Series next{};
        for (std::size_t k = 0; k + 2 <= degree; ++k) next[k] = -static_cast<double>((k + 1) * (k + 2)) * c[k + 2];
        for (std::size_t j = 0; j < points; ++j) {
            for (std::size_t k = j; k + 2 <= degree; ++k) next[k] += change[j] * c[k - j];
        }
        for (std::size_t k = 0; k + 2 <= degree; ++k) next[k] *= reciprocals[k + m + 1] / 2;
        add_terms<m + 1>(change, next, step);
    }
}

Step step_across(const Sector& sector) {
    Step step{{}, sector.potential.mean, sector.radius * sector.radius};
    AtPoints change = sector.potential.coefficients;
    change[0] -= sector.potential.mean;
    Series first{};
    first[0][1] = 1;
    for (std::size_t k = 0; k < points; ++k) first[k + 1][0] = change[k] * reciprocals[k + 1] / 2;
    step.factors[0][0] = step.factors[0][4] = 1;
    add_terms<0>(change, first, step);
    return step;
}

}  // namespace

Path path_through(const std::vector<Sector>& sectors, const std::array<std::array<double, 2>, 2>& conditions) {
    // The ratio y'/y at an end, or nothing if y is zero there.
    const auto ratio_at = [&](std::size_t side, const Sector& sector) -> std::optional<double> {
        const auto [of_value, of_slope] = conditions.at(side);
        if (sector.logarithmic_slope || of_slope == 0) return sector.logarithmic_slope;
        return -of_value / of_slope;
    };
    const std::optional<double> left = ratio_at(0, sectors.front());
    Path path{{}, {left ? 1.0 : 0.0, left.value_or(1)}, ratio_at(1, sectors.back())};
    path.steps.reserve(sectors.size());
    Sector::End last{1, 0};
    for (const Sector& sector : sectors) {
        if (sector.logarithmic_slope) continue;
        const double factor = sector.ends[0].of_slope / last.of_slope;
        path.steps.push_back(step_across(sector));
        path.steps.back().entry = {factor, sector.ends[0].of_value - factor * last.of_value};
        last = sector.ends[1];
    }
    if (path.end_ratio) path.end_ratio = last.of_slope * *path.end_ratio + last.of_value;
    return path;
}

}  // namespace perturbation

#pragma once

#include <array>
#include <cstddef>
#include <span>

/// Series in the Legendre polynomials on [-1, 1], from (n + 1) P[n+1] = (2n + 1) t P[n] - n P[n-1].
namespace bvplab::legendre {

inline constexpr std::size_t most_terms = 48;
using Series = std::array<double, most_terms>;

constexpr Series tabulated(double (*formula)(double n)) {
    Series values{};
    for (std::size_t n = 0; n < most_terms; ++n) values[n] = formula(static_cast<double>(n));
    return values;
}

/// P[n+1] = t P[n] + ratio[n] (t P[n] - P[n-1]).
inline constexpr Series ratio = tabulated([](double n) { return n / (n + 1); });
/// The shares of P[n] in t P[n-1] and in t P[n+1].
inline constexpr Series from_below = tabulated([](double n) { return n / (2 * n - 1); });
inline constexpr Series from_above = tabulated([](double n) { return (n + 1) / (2 * n + 3); });

inline double sum(std::span<const double> series, double t) {
    double previous = 0;
    double current = 1;
    double total = 0;
    for (std::size_t n = 0; n < series.size(); ++n) {
        total += series[n] * current;
        const double next = t * current + ratio[n] * (t * current - previous);
        previous = current;
        current = next;
    }
    return total;
}

/// Replaces a series by `factor` times its derivative: P'[n+1] - P'[n-1] = (2n + 1) P[n].
inline void differentiate(std::span<double> series, double factor) {
    std::array<double, 2> tails{};
    for (std::size_t n = series.size(); n-- > 0;) {
        const double coefficient = series[n];
        series[n] = factor * static_cast<double>(2 * n + 1) * tails[(n + 1) % 2];
        tails[n % 2] += coefficient;
    }
}

/// The series of the polynomial through (t[j], values[j]), by Newton's divided differences. Overwrites `values`.
inline void interpolate(std::span<const double> t, std::span<double> values, std::span<double> series) {
    const std::size_t count = t.size();
    for (std::size_t level = 1; level < count; ++level) {
        for (std::size_t j = count - 1; j >= level; --j)
            values[j] = (values[j] - values[j - 1]) / (t[j] - t[j - level]);
    }
    for (double& coefficient : series) coefficient = 0;
    for (std::size_t j = count; j-- > 0;) {
        // Horner's step: multiply by (t - t[j]), then add the next difference.
        double below = 0;
        for (std::size_t n = 0; n < count - j; ++n) {
            const double above = n + 1 < count ? series[n + 1] : 0;
            const double here = series[n];
            series[n] = below * from_below[n] + above * from_above[n] - t[j] * here;
            below = here;
        }
        series[0] += values[j];
    }
}

}  // namespace bvplab::legendre

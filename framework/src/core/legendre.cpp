#include "core/legendre.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace bvplab::legendre {
namespace {

/// With more points than this in their natural order, Newton's form loses digits.
constexpr std::size_t stable_in_any_order = 20;

/// The shares of P[n] in t P[n-1] and in t P[n+1].
constexpr double from_below(double n) { return n / (2 * n - 1); }
constexpr double from_above(double n) { return (n + 1) / (2 * n + 3); }

/// Newton's divided differences, in the variable 2t. On [-2, 2] products of distances neither overflow nor vanish.
void newton_form(std::span<const double> t, std::span<double> values, std::span<double> series) {
    const std::size_t count = t.size();
    for (std::size_t level = 1; level < count; ++level) {
        for (std::size_t j = count - 1; j >= level; --j)
            values[j] = (values[j] - values[j - 1]) / (2 * (t[j] - t[j - level]));
    }
    std::ranges::fill(series, 0.0);
    for (std::size_t j = count; j-- > 0;) {
        // Horner's step: multiply by 2 (t - t[j]), then add the next difference.
        double below = 0;
        for (std::size_t n = 0; n < count - j; ++n) {
            const double above = n + 1 < count ? series[n + 1] : 0;
            const double here = series[n];
            series[n] = 2 * (below * tabulated<from_below>(n) + above * tabulated<from_above>(n) - t[j] * here);
            below = here;
        }
        series[0] += values[j];
    }
}

/// Each next point is the one with the largest product of distances from those before. That keeps Newton's form
/// stable at any degree (Reichel, BIT 30, 1990).
void put_in_leja_order(std::span<double> t, std::span<double> values) {
    std::vector<double> products(t.size(), 1);
    for (std::size_t j = 1; j < t.size(); ++j) {
        std::size_t furthest = j;
        for (std::size_t i = j; i < t.size(); ++i) {
            products[i] *= 2 * std::abs(t[i] - t[j - 1]);
            if (products[i] > products[furthest]) furthest = i;
        }
        std::swap(t[j], t[furthest]);
        std::swap(values[j], values[furthest]);
        std::swap(products[j], products[furthest]);
    }
}

}  // namespace

void interpolate(std::span<const double> t, std::span<double> values, std::span<double> series) {
    if (t.size() <= stable_in_any_order) return newton_form(t, values, series);
    std::vector<double> ordered(t.begin(), t.end());
    put_in_leja_order(ordered, values);
    newton_form(ordered, values, series);
}

}  // namespace bvplab::legendre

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
/// It fills as many terms as there are points.
template <std::size_t extent>
[[gnu::always_inline]] inline void newton_form(std::span<const double, extent> t, double* values, double* series) {
    const std::size_t count = t.size();
#pragma GCC unroll 6
    for (std::size_t level = 1; level < count; ++level) {
#pragma GCC unroll 6
        for (std::size_t j = count - 1; j >= level; --j)
            values[j] = (values[j] - values[j - 1]) / (2 * (t[j] - t[j - level]));
    }
    series[0] = values[count - 1];
#pragma GCC unroll 6
    for (std::size_t known = 1; known < count; ++known) {
        // Horner's step: multiply by 2 (t - t[j]), then add the next difference.
        const std::size_t j = count - 1 - known;
        double below = 0;
#pragma GCC unroll 6
        for (std::size_t n = 0; n < known; ++n) {
            const double above = n + 1 < known ? series[n + 1] : 0;
            const double here = series[n];
            series[n] = 2 * (below * tabulated<from_below>(n) + above * tabulated<from_above>(n) - t[j] * here);
            below = here;
        }
        series[known] = 2 * below * tabulated<from_below>(known);
        series[0] += values[j];
    }
}

/// With the count known, all stays in registers.
template <std::size_t count>
void through_few_points(std::span<const double> t, std::span<const double> values, std::size_t stride,
                        std::span<double> series) {
    std::array<double, count> differences{};
    std::array<double, count> terms{};
#pragma GCC unroll 6
    for (std::size_t j = 0; j < count; ++j) differences[j] = values[j * stride];
    newton_form(t.first<count>(), differences.data(), terms.data());
    for (std::size_t n = 0; n < count; ++n) series[n] = terms[n];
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

void interpolate(std::span<const double> t, std::span<const double> values, std::size_t stride,
                 std::span<double> series) {
    std::ranges::fill(series.subspan(t.size()), 0.0);
    switch (t.size()) {
        case 2: return through_few_points<2>(t, values, stride, series);
        case 3: return through_few_points<3>(t, values, stride, series);
        case 4: return through_few_points<4>(t, values, stride, series);
        case 5: return through_few_points<5>(t, values, stride, series);
        case 6: return through_few_points<6>(t, values, stride, series);
        default: break;
    }
    Series differences(t.size());
    for (std::size_t j = 0; j < t.size(); ++j) differences[j] = values[j * stride];
    std::vector<double> ordered;
    if (t.size() > stable_in_any_order) {
        ordered.assign(t.begin(), t.end());
        put_in_leja_order(ordered, differences.terms());
        t = ordered;
    }
    newton_form(t, differences.data(), series.data());
}

}  // namespace bvplab::legendre

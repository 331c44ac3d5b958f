#include "tableau.hpp"

#include <array>
#include <cmath>
#include <mutex>
#include <numbers>

namespace collocation {
namespace {

using Real = long double;
using Series = std::vector<Real>;

/// The Legendre polynomials on [0, 1] and their slopes, up to the degree `count` - 1.
struct Basis {
    Series value, slope;

    Basis(std::size_t count, Real t) : value(count + 1), slope(count + 1) {
        const Real s = 2 * t - 1;
        value[0] = 1;
        for (std::size_t n = 0; n < count; ++n) {
            const auto degree = static_cast<Real>(n);
            value[n + 1] = ((2 * degree + 1) * s * value[n] - (n > 0 ? degree * value[n - 1] : 0)) / (degree + 1);
            slope[n + 1] = (n > 0 ? slope[n - 1] : 0) + 2 * (2 * degree + 1) * value[n];
        }
    }
};

/// Gauss: the zeros of P[k]. Lobatto: those of P[k] - P[k-2], which are the ends and the extrema of P[k-1].
Series points_of(Scheme scheme, std::size_t k) {
    const bool is_gauss = scheme == Scheme::gauss;
    Series points(k);
    for (std::size_t j = 0; j < k; ++j) {
        const auto index = static_cast<double>(j);
        const auto count = static_cast<double>(k);
        Real t =
            (1 - std::cos(std::numbers::pi * (is_gauss ? (index + 0.75) / (count + 0.5) : index / (count - 1)))) / 2;
        for (int step = 0; step < 6 && (is_gauss || (j > 0 && j + 1 < k)); ++step) {
            const Basis p(k, t);
            t -= is_gauss ? p.value[k] / p.slope[k] : (p.value[k] - p.value[k - 2]) / (p.slope[k] - p.slope[k - 2]);
        }
        points[j] = t;
    }
    return points;
}

/// The Legendre series of the polynomial that is 1 at points[i] and 0 at the other points.
Series lagrange(const Series& points, std::size_t i) {
    Series series{1};
    for (std::size_t j = 0; j < points.size(); ++j) {
        if (j == i) continue;
        // (2n + 1) s P[n] = (n + 1) P[n+1] + n P[n-1], with s = 2t - 1
        Series product(series.size() + 1);
        for (std::size_t n = 0; n < series.size(); ++n) {
            const auto degree = static_cast<Real>(n);
            const Real c = series[n] / (2 * (points[i] - points[j]));
            product[n + 1] += c * (degree + 1) / (2 * degree + 1);
            if (n > 0) product[n - 1] += c * degree / (2 * degree + 1);
            product[n] -= c * (2 * points[j] - 1);
        }
        series = product;
    }
    return series;
}

/// From 0: the integral of P[n] is (P[n+1] - P[n-1]) / (4n + 2), and that of P[0] is (P[1] + P[0]) / 2.
Series integrated(const Series& series) {
    Series integral(series.size() + 1);
    for (std::size_t n = 0; n < series.size(); ++n) {
        const Real c = series[n] / static_cast<Real>(4 * n + 2);
        integral[n + 1] += c;
        integral[n > 0 ? n - 1 : 0] += n > 0 ? -c : c;
    }
    return integral;
}

double dot(const Series& series, const Series& basis) {
    Real sum = 0;
    for (std::size_t n = 0; n < series.size(); ++n) sum += series[n] * basis[n];
    return static_cast<double>(sum);
}

Tableau make(Scheme scheme, std::size_t k) {
    Series points = points_of(scheme, k);
    std::vector<Basis> bases;
    for (std::size_t j = 0; j <= k; ++j) bases.emplace_back(k + highest_order, j < k ? points[j] : 1);

    Tableau tableau;
    tableau.k = k;
    tableau.integrals.resize(highest_order * (k + 1) * k);
    tableau.series.resize(k * k);
    for (std::size_t i = 0; i < k; ++i) {
        Series series = lagrange(points, i);
        for (std::size_t n = 0; n < k; ++n) tableau.series[n * k + i] = static_cast<double>(series[n]);
        for (std::size_t q = 0; q < highest_order; ++q) {
            series = integrated(series);
            for (std::size_t j = 0; j <= k; ++j)
                tableau.integrals[(q * (k + 1) + j) * k + i] = dot(series, bases[j].value);
        }
    }
    points.push_back(1);
    Series samples;
    for (std::size_t j = 0; j <= k; ++j) {
        tableau.points.push_back(static_cast<double>(points[j]));
        Real term = 1;
        for (std::size_t l = 0; l < highest_order; term *= points[j] / static_cast<Real>(++l)) {
            tableau.taylor.push_back(static_cast<double>(term));
        }
        tableau.samples.push_back((1 - std::cos(std::numbers::pi * static_cast<double>(j) / static_cast<double>(k))) /
                                  2);
        samples.push_back(tableau.samples.back());
    }
    tableau.slopes.resize(k * (k + 1));
    for (std::size_t l = 0; l <= k; ++l) {
        const Series series = lagrange(samples, l);
        for (std::size_t j = 0; j < k; ++j) tableau.slopes[j * (k + 1) + l] = dot(series, bases[j].slope);
    }
    for (std::size_t j = 0; j < k; ++j) {
        for (std::size_t n = 0; n <= k + 1; ++n)
            tableau.legendre_slopes.push_back(static_cast<double>(bases[j].slope[n]));
    }
    return tableau;
}

}  // namespace

const Tableau& Tableau::of(Scheme scheme, std::size_t k) {
    // A companion method has one stage more than a user may ask for.
    static std::array<std::pair<std::once_flag, Tableau>, 2 * (most_stages + 2)> tableaus;
    auto& slot = tableaus.at(2 * k + (scheme == Scheme::gauss ? 0 : 1));
    std::call_once(slot.first, [&] { slot.second = make(scheme, k); });
    return slot.second;
}

}  // namespace collocation

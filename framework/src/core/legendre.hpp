#pragma once

#include <boost/container/small_vector.hpp>

#include <array>
#include <cstddef>
#include <span>

/// Series in the Legendre polynomials on [-1, 1], from (n + 1) P[n+1] = (2n + 1) t P[n] - n P[n-1].
namespace bvplab::legendre {

/// Up to this many terms, a series needs no allocation and its recurrence no division.
inline constexpr std::size_t usual_terms = 48;

/// Room for a series, not initialized.
class Series : public boost::container::small_vector<double, usual_terms> {
public:
    explicit Series(std::size_t terms) : small_vector(terms, boost::container::default_init) {}
    [[nodiscard]] std::span<double> terms() { return {data(), size()}; }
};

/// A formula in n, from a table where n is usual.
template <double (*formula)(double n)>
double tabulated(std::size_t n) {
    static constexpr auto table = [] {
        std::array<double, usual_terms> values{};
        for (std::size_t i = 0; i < usual_terms; ++i) values[i] = formula(static_cast<double>(i));
        return values;
    }();
    return n < usual_terms ? table[n] : formula(static_cast<double>(n));
}

/// P[n+1] = t P[n] + ratio(n) (t P[n] - P[n-1]).
constexpr double ratio(double n) { return n / (n + 1); }

inline double sum(std::span<const double> series, double t) {
    double previous = 0;
    double current = 1;
    double total = 0;
    for (std::size_t n = 0; n < series.size(); ++n) {
        total += series[n] * current;
        const double next = t * current + tabulated<ratio>(n) * (t * current - previous);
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

/// The series of the polynomial through (t[j], values[j * stride]).
void interpolate(std::span<const double> t, std::span<const double> values, std::size_t stride,
                 std::span<double> series);

}  // namespace bvplab::legendre

#include "polynomials.hpp"

#include <boost/math/quadrature/gauss.hpp>

#include <cmath>
#include <utility>

namespace perturbation {
namespace {

/// Going by way of Legendre's polynomials, whose coefficients fall, keeps the large entries of `powers` harmless.
struct Basis {
    Basis() {
        using Rule = boost::math::quadrature::gauss<double, points>;
        AtPoints weights{};
        for (std::size_t j = 0; j < points / 2; ++j) {
            nodes[points / 2 - 1 - j] = -(nodes[points / 2 + j] = Rule::abscissa()[j]);
            weights[points / 2 - 1 - j] = weights[points / 2 + j] = Rule::weights()[j];
        }
        powers[0][0] = powers[1][1] = 1;
        for (std::size_t j = 0; j < points; ++j) {
            double before = 0;
            double value = 1;
            for (std::size_t n = 0; n < points; ++n) {
                const auto degree = static_cast<double>(n);
                shares[j][n] = (degree + 0.5) * weights[j] * value;
                before = std::exchange(value, ((2 * degree + 1) * nodes[j] * value - degree * before) / (degree + 1));
            }
        }
        for (std::size_t n = 1; n + 1 < points; ++n) {
            const auto degree = static_cast<double>(n);
            for (std::size_t k = 0; k < points; ++k)
                powers[n + 1][k] =
                    ((k > 0 ? (2 * degree + 1) * powers[n][k - 1] : 0) - degree * powers[n - 1][k]) / (degree + 1);
        }
    }

    AtPoints nodes{};
    std::array<AtPoints, points> shares{};  ///< Of each value in each Legendre coefficient.
    std::array<AtPoints, points> powers{};  ///< Of each Legendre polynomial.
};

const Basis& basis() {
    static const Basis one;
    return one;
}

AtPoints combination(const AtPoints& factors, const std::array<AtPoints, points>& rows) {
    AtPoints sum{};
    for (std::size_t row = 0; row < points; ++row) {
        for (std::size_t k = 0; k < points; ++k) sum[k] += factors[row] * rows[row][k];
    }
    return sum;
}

}  // namespace

const AtPoints& gauss_points() { return basis().nodes; }

Polynomial Polynomial::through(const AtPoints& values) {
    // Rounding is then relative to the change of the values, and a constant stays one.
    const double offset = values[points / 2];
    AtPoints changes = values;
    for (double& change : changes) change -= offset;
    AtPoints series = combination(changes, basis().shares);
    series[0] += offset;
    return {combination(series, basis().powers), series[0], std::abs(series[points - 2]) + std::abs(series.back())};
}

double Polynomial::operator()(double s) const {
    double sum = 0;
    for (std::size_t k = points; k-- > 0;) sum = sum * s + coefficients[k];
    return sum;
}

AtPoints Polynomial::operator()(const AtPoints& s) const {
    AtPoints sums{};
    for (std::size_t k = points; k-- > 0;) {
        for (std::size_t j = 0; j < points; ++j) sums[j] = sums[j] * s[j] + coefficients[k];
    }
    return sums;
}

Polynomial Polynomial::derivative() const {
    Polynomial slope;
    for (std::size_t k = 1; k < points; ++k) slope.coefficients[k - 1] = static_cast<double>(k) * coefficients[k];
    return slope;
}

AtPoints Polynomial::integral(const AtPoints& s) const {
    Polynomial divided;
    for (std::size_t k = 0; k < points; ++k) divided.coefficients[k] = coefficients[k] / static_cast<double>(k + 1);
    AtPoints values = divided(s);
    for (std::size_t j = 0; j < points; ++j) values[j] *= s[j];
    return values;
}

}  // namespace perturbation

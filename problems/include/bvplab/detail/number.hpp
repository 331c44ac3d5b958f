#pragma once

#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

#include <cmath>
#include <compare>
#include <numbers>
#include <type_traits>

/// Not for users: names in here may change in any release.
namespace bvplab::detail {

inline constexpr int directions = 4;
using WithDerivatives = Eigen::AutoDiffScalar<Eigen::Matrix<double, directions, 1, Eigen::DontAlign>>;

/// Both functions for the price of one exponential.
struct Hyperbolic {
    double sine, cosine;

    explicit Hyperbolic(double x) {
        constexpr double overflows = 700;
        // Below it the exponentials would cancel, and Taylor's series is exact after x^15 / 15!.
        constexpr double small = 0.5;
        if (std::abs(x) < small) {
            double sum = 1;
            for (const double factor : {1.0 / 210, 1.0 / 156, 1.0 / 110, 1.0 / 72, 1.0 / 42, 1.0 / 20, 1.0 / 6})
                sum = 1 + x * x * factor * sum;
            sine = x * sum;
            cosine = std::sqrt(1 + sine * sine);
        } else if (std::abs(x) < overflows) {
            const double half = std::exp(x) / 2;
            sine = half - 0.25 / half;
            cosine = half + 0.25 / half;
        } else {
            sine = std::sinh(x);
            cosine = std::cosh(x);
        }
    }
};

/// What a problem's lambdas compute with: a double, or Eigen's number with derivatives. Eigen's own operators return
/// expressions that refer to temporaries, and so dangle in an `auto` variable. These return values.
template <class Inner>
struct Number {
    Inner inner;

    Number(double constant = 0) : inner(constant) {}

    [[nodiscard]] double value() const {
        if constexpr (std::is_same_v<Inner, double>) {
            return inner;
        } else {
            return inner.value();
        }
    }

    friend Number operator+(const Number& a) { return a; }
    friend Number operator-(const Number& a) { return of(-a.inner); }
    friend Number operator+(const Number& a, const Number& b) { return of(a.inner + b.inner); }
    friend Number operator-(const Number& a, const Number& b) { return of(a.inner - b.inner); }
    friend Number operator*(const Number& a, const Number& b) { return of(a.inner * b.inner); }
    friend Number operator/(const Number& a, const Number& b) { return of(a.inner / b.inner); }
    // With a plain number, which has no derivatives to carry.
    friend Number operator+(const Number& a, double b) { return a.chain(a.value() + b, 1); }
    friend Number operator-(const Number& a, double b) { return a.chain(a.value() - b, 1); }
    friend Number operator*(const Number& a, double b) { return a.chain(a.value() * b, b); }
    friend Number operator/(const Number& a, double b) { return a.chain(a.value() / b, 1 / b); }
    friend Number operator+(double a, const Number& b) { return b + a; }
    friend Number operator-(double a, const Number& b) { return b.chain(a - b.value(), -1); }
    friend Number operator*(double a, const Number& b) { return b * a; }
    Number& operator+=(const Number& b) { return *this = *this + b; }
    Number& operator-=(const Number& b) { return *this = *this - b; }
    Number& operator*=(const Number& b) { return *this = *this * b; }
    Number& operator/=(const Number& b) { return *this = *this / b; }
    friend bool operator==(const Number& a, const Number& b) { return a.value() == b.value(); }
    friend std::partial_ordering operator<=>(const Number& a, const Number& b) { return a.value() <=> b.value(); }

#define BVPLAB_FROM_EIGEN(function)           \
    friend Number function(const Number& a) { \
        using std::function;                  \
        return of(function(a.inner));         \
    }
    BVPLAB_FROM_EIGEN(abs)
    BVPLAB_FROM_EIGEN(sqrt)
    BVPLAB_FROM_EIGEN(exp)
    BVPLAB_FROM_EIGEN(log)
    BVPLAB_FROM_EIGEN(sin)
    BVPLAB_FROM_EIGEN(cos)
    BVPLAB_FROM_EIGEN(tan)
    BVPLAB_FROM_EIGEN(asin)
    BVPLAB_FROM_EIGEN(acos)
    BVPLAB_FROM_EIGEN(tanh)
#undef BVPLAB_FROM_EIGEN

    friend Number sinh(const Number& a) {
        const Hyperbolic at(a.value());
        return a.chain(at.sine, at.cosine);
    }
    friend Number cosh(const Number& a) {
        const Hyperbolic at(a.value());
        return a.chain(at.cosine, at.sine);
    }

    friend Number pow(const Number& a, double exponent) {
        constexpr double most_factors = 8;
        if (exponent >= 1 && exponent <= most_factors && exponent == static_cast<int>(exponent)) {
            double lower = 1;
            for (int factors = 1; factors < static_cast<int>(exponent); ++factors) lower *= a.value();
            return a.chain(lower * a.value(), exponent * lower);
        }
        using std::pow;
        return of(pow(a.inner, exponent));
    }
    friend Number pow(const Number& a, const Number& b) {
        const Number power = pow(a, b.value());
        return b.is_constant() ? power : power + b.chain(0, power.value() * std::log(a.value()));
    }
    friend Number atan2(const Number& a, const Number& b) {
        const double square = a.value() * a.value() + b.value() * b.value();
        return a.chain(std::atan2(a.value(), b.value()), b.value() / square) + b.chain(0, -a.value() / square);
    }
    friend Number atan(const Number& a) { return atan2(a, 1); }
    friend Number erf(const Number& a) {
        return a.chain(std::erf(a.value()), 2 * std::numbers::inv_sqrtpi * std::exp(-a.value() * a.value()));
    }
    friend Number erfc(const Number& a) { return erf(a).chain(std::erfc(a.value()), -1); }
    friend Number log10(const Number& a) { return std::numbers::log10e * log(a); }
    friend Number fabs(const Number& a) { return abs(a); }
    friend Number min(const Number& a, const Number& b) { return b < a ? b : a; }
    friend Number max(const Number& a, const Number& b) { return a < b ? b : a; }

private:
    template <class Expression>
    static Number of(const Expression& expression) {
        Number result;
        result.inner = expression;
        return result;
    }

    /// A function of this number, from its value and its slope here.
    [[nodiscard]] Number chain(double result, [[maybe_unused]] double slope) const {
        if constexpr (std::is_same_v<Inner, double>) {
            return result;
        } else {
            return of(Inner(result, slope * inner.derivatives()));
        }
    }

    [[nodiscard]] bool is_constant() const {
        if constexpr (std::is_same_v<Inner, double>) {
            return true;
        } else {
            return inner.derivatives().isZero(0);
        }
    }
};

using Real = Number<double>;
using Dual = Number<WithDerivatives>;

}  // namespace bvplab::detail

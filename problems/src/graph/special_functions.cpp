#include "graph/operation.hpp"

#include <boost/math/special_functions/airy.hpp>
#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/polygamma.hpp>

#include <cmath>
#include <limits>
#include <numbers>

namespace bvplab {
namespace {

namespace math = boost::math;
namespace policies = math::policies;
using Quiet =
    policies::policy<policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
                     policies::overflow_error<policies::ignore_error>, policies::max_series_iterations<100000>>;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

/// The series of y'' = z y from the value and the slope at 0. Boost takes the functions to be constant near there.
double airy_near_zero(Op op, double z) {
    const bool is_first_kind = op == Op::airy_ai || op == Op::airy_ai_prime;
    const double value = is_first_kind ? 0.3550280538878172393 : 0.6149266274460007352;
    const double slope = is_first_kind ? -0.2588194037928067984 : 0.4482883573538263579;
    const double cube = z * z * z;
    if (op == Op::airy_ai || op == Op::airy_bi) return value * (1 + cube / 6) + slope * z * (1 + cube / 12);
    return slope * (1 + cube / 3) + value * z * z / 2 * (1 + cube / 15);
}

double airy(Op op, double z) {
    // The terms that the series leaves out are below 1e-19 there.
    if (std::abs(z) < 1e-3) return airy_near_zero(op, z);
    // Beyond 110, Ai underflows and Bi overflows.
    if (z > 110) return op == Op::airy_ai || op == Op::airy_ai_prime ? 0 : infinity;
    if (z < -1e8) return not_a_number;
    if (op == Op::airy_ai) return math::airy_ai(z, Quiet());
    if (op == Op::airy_bi) return math::airy_bi(z, Quiet());
    return op == Op::airy_ai_prime ? math::airy_ai_prime(z, Quiet()) : math::airy_bi_prime(z, Quiet());
}

/// The limit from the right, by the leading terms (z/2)^order / gamma(order + 1) and the formulas for reflection.
double bessel_at_zero(Op op, double order) {
    if (op == Op::besselk) return infinity;
    if (op == Op::bessely) {
        if (order >= 0) return -infinity;
        return order - std::floor(order) == 0.5 ? 0 : std::copysign(infinity, -std::cos(std::numbers::pi * order));
    }
    if (order > 0 || order == std::floor(order)) return order == 0 ? 1 : 0;
    return std::fmod(std::floor(order), 2) == 0 ? -infinity : infinity;
}

double bessel(Op op, double order, double z) {
    if (z == 0) return bessel_at_zero(op, order);
    // Beyond 1e5, K underflows and I overflows at every order that is taken.
    if (z > 1e5 && (op == Op::besseli || op == Op::besselk)) return op == Op::besselk ? 0 : infinity;
    // The recurrences take as many steps as the order.
    if (std::abs(order) > 1e4 || std::abs(z) > 1e15) return not_a_number;
    if (op == Op::besselj) return math::cyl_bessel_j(order, z, Quiet());
    // Boost loses the sign of Y at a negative whole order for tiny z.
    if (op == Op::bessely && order < 0 && order == std::floor(order))
        return (std::fmod(order, 2) == 0 ? 1 : -1) * math::cyl_neumann(-order, z, Quiet());
    if (op == Op::bessely) return math::cyl_neumann(order, z, Quiet());
    return op == Op::besseli ? math::cyl_bessel_i(order, z, Quiet()) : math::cyl_bessel_k(order, z, Quiet());
}

}  // namespace

double compute_special(Op op, double a, double b) {
    if (op == Op::gamma) return std::tgamma(a);
    if (std::isnan(a) || (arity(op) == 2 && (std::isinf(a) || std::isnan(b)))) return not_a_number;
    try {
        if (op == Op::polygamma) return std::isinf(b) ? not_a_number : math::polygamma(static_cast<int>(a), b, Quiet());
        return arity(op) == 1 ? airy(op, a) : bessel(op, a, b);
    } catch (const std::runtime_error&) {
        return not_a_number;
    }
}

}  // namespace bvplab

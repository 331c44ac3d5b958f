#include "graph/operation.hpp"

#include <boost/math/special_functions/airy.hpp>
#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/polygamma.hpp>

#include <cmath>
#include <limits>

namespace bvplab {
namespace {

namespace math = boost::math;
namespace policies = math::policies;
using Quiet =
    policies::policy<policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
                     policies::overflow_error<policies::ignore_error>, policies::max_series_iterations<100000>>;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

double airy(Op op, double z) {
    // Beyond 110, Ai underflows and Bi overflows.
    if (z > 110) return op == Op::airy_ai || op == Op::airy_ai_prime ? 0 : infinity;
    if (z < -1e8) return not_a_number;
    if (op == Op::airy_ai) return math::airy_ai(z, Quiet());
    if (op == Op::airy_bi) return math::airy_bi(z, Quiet());
    return op == Op::airy_ai_prime ? math::airy_ai_prime(z, Quiet()) : math::airy_bi_prime(z, Quiet());
}

double bessel(Op op, double order, double z) {
    // The recurrences take as many steps as the order.
    if (std::abs(order) > 1e4 || std::abs(z) > 1e15) return not_a_number;
    if (op == Op::besselj) return math::cyl_bessel_j(order, z, Quiet());
    if (op == Op::bessely) return math::cyl_neumann(order, z, Quiet());
    return op == Op::besseli ? math::cyl_bessel_i(order, z, Quiet()) : math::cyl_bessel_k(order, z, Quiet());
}

}  // namespace

double compute_special(Op op, double a, double b) {
    if (op == Op::gamma) return std::tgamma(a);
    if (!std::isfinite(a) || (arity(op) == 2 && !std::isfinite(b))) return not_a_number;
    try {
        if (op == Op::polygamma) return math::polygamma(static_cast<int>(a), b, Quiet());
        return arity(op) == 1 ? airy(op, a) : bessel(op, a, b);
    } catch (const std::runtime_error&) {
        return not_a_number;
    }
}

}  // namespace bvplab

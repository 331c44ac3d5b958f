#include "graph/operation.hpp"

#include <cmath>

namespace bvplab {

double compute(Op op, double a, double b, double c) {
    const auto unless_nan = [&](double value) { return std::isunordered(a, b) ? a + b : value; };
    switch (op) {
        case Op::negate: return -a;
        case Op::sqrt: return std::sqrt(a);
        case Op::cbrt: return std::cbrt(a);
        case Op::exp: return std::exp(a);
        case Op::log: return std::log(a);
        case Op::sin: return std::sin(a);
        case Op::cos: return std::cos(a);
        case Op::tan: return std::tan(a);
        case Op::asin: return std::asin(a);
        case Op::acos: return std::acos(a);
        case Op::atan: return std::atan(a);
        case Op::sinh: return std::sinh(a);
        case Op::cosh: return std::cosh(a);
        case Op::tanh: return std::tanh(a);
        case Op::sech: return 1 / std::cosh(a);
        case Op::asinh: return std::asinh(a);
        case Op::acosh: return std::acosh(a);
        case Op::atanh: return std::atanh(a);
        case Op::abs: return std::abs(a);
        case Op::sign: return a > 0 ? 1 : a < 0 ? -1 : a;
        case Op::floor: return std::floor(a);
        case Op::erf: return std::erf(a);
        case Op::erfc: return std::erfc(a);
        case Op::add: return a + b;
        case Op::subtract: return a - b;
        case Op::multiply: return a * b;
        case Op::divide: return a / b;
        case Op::power: return std::pow(a, b);
        case Op::min: return unless_nan(a < b ? a : b);
        case Op::max: return unless_nan(a < b ? b : a);
        case Op::atan2: return std::atan2(a, b);
        case Op::less: return unless_nan(a < b ? 1 : 0);
        case Op::less_equal: return unless_nan(a <= b ? 1 : 0);
        case Op::select: return a == 1 ? b : a == 0 ? c : a;
        default: return compute_special(op, a, b);
    }
}

}  // namespace bvplab

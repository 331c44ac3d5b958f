#pragma once

#include <cstddef>
#include <cstdint>

namespace bvplab {

/// In order of the number of operands.
enum class Op : std::uint8_t {
    constant,
    variable,
    state,        ///< A derivative, possibly the 0th or the highest, of a function.
    unknown,      ///< An unknown constant.
    point_value,  ///< A state at a condition point.

    negate,
    sqrt,
    cbrt,
    exp,
    log,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    sinh,
    cosh,
    tanh,
    sech,
    asinh,
    acosh,
    atanh,
    abs,
    sign,
    floor,
    erf,
    erfc,
    gamma,
    airy_ai,
    airy_bi,
    airy_ai_prime,
    airy_bi_prime,

    add,
    subtract,
    multiply,
    divide,
    power,
    min,
    max,
    atan2,
    less,  ///< 1 or 0, or NaN if an operand is NaN.
    less_equal,
    polygamma,  ///< These take the order first.
    besselj,
    bessely,
    besseli,
    besselk,

    select,  ///< b if a is 1, and c if a is 0.
};

constexpr std::size_t arity(Op op) { return op < Op::negate ? 0 : op < Op::add ? 1 : op < Op::select ? 2 : 3; }

/// NaN outside the domain; nothing is thrown.
double compute(Op op, double a, double b, double c);

/// The part of compute() from Op::gamma to Op::airy_bi_prime, and from Op::polygamma to Op::besselk.
double compute_special(Op op, double a, double b);

}  // namespace bvplab

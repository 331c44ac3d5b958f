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
    term,         ///< Stands for an integral, a value at a point or the like, until the problem is in standard form.
    sought,       ///< The value that an Op::root varies. Its index is the level of nesting, from the inside.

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
    table,  ///< The graph's table number a, at b.

    select,  ///< b if a is 1, and c if a is 0.
    root,    ///< The Op::sought at which a is zero. b is the derivative of a by it, and c is where the search starts.
};

constexpr std::size_t arity(Op op) { return op < Op::negate ? 0 : op < Op::add ? 1 : op < Op::select ? 2 : 3; }

/// NaN outside the domain; nothing is thrown. Not for Op::table or Op::root.
double compute(Op op, double a, double b, double c);

/// The part of compute() from Op::gamma to Op::airy_bi_prime, and from Op::polygamma to Op::besselk.
double compute_special(Op op, double a, double b);

}  // namespace bvplab

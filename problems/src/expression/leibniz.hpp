#pragma once

#include "expression/syntax.hpp"

#include <optional>

namespace bvplab {

/// dT/dx, d2T/dx2, d^2T/dx^2, d²T/dx², d/dx, d(...)/dx or dT(0)/dx.
struct Leibniz {
    std::size_t order = 1;
    Place name{};         ///< Empty for the operator d/dx and for d(...)/dx.
    Place bracket{};      ///< The bracket in the numerator. If there is none, this is empty.
    std::size_t end = 0;  ///< Just after the denominator.
};

/// The derivative that starts at `at`, if one does. `closing[i]` is the end of the bracket that opens at i, or 0.
/// Throws ExpressionError for one with unequal orders, or by something other than the variable.
std::optional<Leibniz> match_leibniz(std::u32string_view text, std::size_t at, const std::vector<std::size_t>& closing,
                                     const Vocabulary& vocabulary);

}  // namespace bvplab

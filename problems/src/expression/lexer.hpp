#pragma once

#include "expression/syntax.hpp"

namespace bvplab {

struct Token {
    enum class Kind {
        number,
        name,
        primes,       ///< As many as `number`.
        superscript,  ///< The exponent `number`.
        derivative,   ///< The operator d/dx, of the order `number`. `text` is "closed" in d(...)/dx.
        symbol,  ///< One of + - * / ^ ( ) [ ] { } | , = < > <= >= √, as `text`. Other systems also use $ @ . and ..
        end,
    };

    Kind kind = Kind::end;
    Place place{};
    double number = 0;
    std::string text{};

    [[nodiscard]] bool is(std::string_view symbol) const { return kind == Kind::symbol && text == symbol; }
};

/// The tokens of an expression in plain spelling, and then one of Kind::end. dT/dx comes out as T'.
std::vector<Token> tokenize(std::string_view text, const Vocabulary& vocabulary);

}  // namespace bvplab

#pragma once

#include "expression/lexer.hpp"

namespace bvplab {

/// Rewrites what Maple, Mathematica, SymPy and MATLAB print into our own notation, wherever that has one reading.
/// A name that the file defines is left alone. Throws ExpressionError.
std::vector<Token> in_own_dialect(const std::vector<Token>& tokens, const Vocabulary& vocabulary);

}  // namespace bvplab

#pragma once

#include "expression/lexer.hpp"

#include <optional>
#include <span>

namespace bvplab {

using Tokens = std::vector<Token>;

inline bool opens(const Token& token) { return token.is("(") || token.is("[") || token.is("{"); }
inline bool closes(const Token& token) { return token.is(")") || token.is("]") || token.is("}"); }

/// The parts between those `separator`s that are in no bracket.
std::vector<Tokens> split_at(std::span<const Token> tokens, std::string_view separator);

/// Our own tokens for another system's call, or nothing if `name` with these arguments is none.
std::optional<Tokens> own_call(const Token& name, std::vector<Tokens> arguments, const Vocabulary& vocabulary);

}  // namespace bvplab

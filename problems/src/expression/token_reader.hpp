#pragma once

#include "expression/lexer.hpp"

#include <algorithm>

namespace bvplab {

/// A place in the tokens of an expression, and what can be told by looking ahead from it.
class TokenReader {
public:
    TokenReader(std::string_view text, const Vocabulary& vocabulary)
        : tokens_(tokenize(text, vocabulary)), vocabulary_(&vocabulary) {}

    [[nodiscard]] const Vocabulary& vocabulary() const { return *vocabulary_; }
    [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
        return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
    }
    [[nodiscard]] const Token& last() const { return tokens_[at_ - 1]; }
    const Token& next() { return tokens_[at_++]; }
    void skip(std::size_t count) { at_ += count; }
    /// Keeps the next token, and removes so many after it.
    void drop_after_next(std::size_t count);
    bool take(std::string_view symbol);
    /// Removes the last words of "y(0) finite" and "w'(c) jumps", and returns "finite", "jumps" or nothing.
    std::string take_statement();

    [[nodiscard]] bool is_attached() const { return last().place.end == peek().place.begin; }
    [[nodiscard]] bool at_bracket() const { return peek().is("(") || peek().is("[") || peek().is("{"); }
    [[nodiscard]] bool at_relation() const {
        return peek().is("<") || peek().is(">") || peek().is("<=") || peek().is(">=");
    }
    /// Of the bracket that comes next.
    [[nodiscard]] const char* closer() const {
        return peek().is("(") ? ")" : peek().is("[") ? "]" : peek().is("{") ? "}" : "|";
    }
    [[nodiscard]] bool is_constant(const std::string& name) const;
    /// Outside a condition, a bracket after a name may be a factor. It is a point if it holds constants alone; and
    /// after a definition, or with an unknown in it, only if it holds a single name or number.
    [[nodiscard]] bool at_constant_point(const std::string& after) const;

    [[noreturn]] void fail(const std::string& cause) const { throw ExpressionError(peek().place, cause); }
    /// Says why the next token cannot stand here. `missing` is the bracket that should, if any.
    [[noreturn]] void unexpected(std::string_view missing, Context context) const;

private:
    std::vector<Token> tokens_;
    const Vocabulary* vocabulary_;
    std::size_t at_ = 0;
};

}  // namespace bvplab

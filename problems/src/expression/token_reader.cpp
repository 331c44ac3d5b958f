#include "expression/token_reader.hpp"

#include "expression/builtins.hpp"

#include <fmt/format.h>

namespace bvplab {

void TokenReader::drop_after_next(std::size_t count) {
    tokens_[at_ + count] = peek();
    at_ += count;
}

bool TokenReader::take(std::string_view symbol) {
    if (!peek().is(symbol)) return false;
    ++at_;
    return true;
}

std::string TokenReader::take_statement() {
    const auto word_at = [&](std::size_t back) {
        const bool is_word = tokens_.size() > back + 1 && tokens_[tokens_.size() - 1 - back].kind == Token::Kind::name;
        return is_word && !vocabulary_->defines(tokens_[tokens_.size() - 1 - back].text)
                   ? tokens_[tokens_.size() - 1 - back].text
                   : "";
    };
    const std::string word = word_at(1);
    if (word != "finite" && word != "bounded" && word != "jumps") return {};
    tokens_.erase(tokens_.end() - (word_at(2) == "is" ? 3 : 2), tokens_.end() - 1);
    return word == "jumps" ? word : "finite";
}

bool TokenReader::is_constant(const std::string& name) const {
    if (vocabulary_->varying.contains(name) || vocabulary_->tables.contains(name)) return false;
    return vocabulary_->defines(name) || name == "pi" || name == "π" || name == "e" || name == "inf";
}

bool TokenReader::at_constant_point(const std::string& after) const {
    bool may_be_factor = vocabulary_->definitions.contains(after);
    std::size_t length = 1;
    for (int depth = 1; depth > 0; ++length) {
        const Token& token = peek(length);
        const bool is_name = token.kind == Token::Kind::name;
        if (token.kind == Token::Kind::end || token.kind == Token::Kind::derivative) return false;
        if (is_name &&
            (token.text == vocabulary_->variable ||
             !(is_constant(token.text) || (!vocabulary_->defines(token.text) && find_builtin(token.text) != nullptr))))
            return false;
        may_be_factor = may_be_factor || (is_name && vocabulary_->unknowns.contains(token.text));
        depth += token.is("(") || token.is("[") || token.is("{")   ? 1
                 : token.is(")") || token.is("]") || token.is("}") ? -1
                                                                   : 0;
    }
    const bool has_side = peek(length - 2).is("+") || peek(length - 2).is("-");
    return !may_be_factor || length == 3 || has_side;
}

void TokenReader::unexpected(std::string_view missing, Context context) const {
    if (peek().is(",")) {
        const bool in_number = last().kind == Token::Kind::number && peek(1).kind == Token::Kind::number;
        fail(in_number ? "a comma cannot stand in a number: write a decimal point, and no thousands separator."
                       : "a comma only separates a function's arguments. Give each equation or condition its own "
                         "quotes.");
    }
    if (at_relation() || peek().is("&"))
        fail("a comparison stands in brackets, as a factor (a < b), or first in if(a < b, then, otherwise).");
    if (missing == "|" && context == Context::condition)
        fail("a closing \"|\" is missing. Write a value at a point as y'(0).");
    if (!missing.empty()) fail(fmt::format("a closing \"{}\" is missing.", missing));
    if (peek().kind != Token::Kind::symbol) fail("an operator is missing before this.");
    fail(fmt::format("this \"{}\" has no opening bracket.", peek().text));
}

}  // namespace bvplab

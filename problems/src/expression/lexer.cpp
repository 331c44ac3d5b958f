#include "expression/lexer.hpp"

#include "expression/builtins.hpp"
#include "expression/characters.hpp"
#include "expression/dialects.hpp"
#include "expression/leibniz.hpp"
#include "limits.hpp"
#include "text/unicode.hpp"

#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace bvplab {
namespace {

using namespace characters;
using TokenKind = Token::Kind;

std::u32string plain_text(std::string_view text) {
    const auto decoded = from_utf8(text);
    if (!decoded) throw ExpressionError({}, "this is not valid UTF-8");
    std::u32string plain;
    for (const char32_t c : *decoded) {
        if (!is_invisible(c)) plain += is_space(c) ? U' ' : plain_form(c);
    }
    return plain;
}

std::size_t primes_in(char32_t c) {
    if (c == '\'') return 1;
    if (c == U'″' || c == U'”' || c == U'“' || c == U'ʺ' || c == '"') return 2;
    return c == U'‴' ? 3 : c == U'⁗' ? 4 : 0;
}

class Lexer {
public:
    Lexer(std::string_view text, const Vocabulary& vocabulary)
        : text_(plain_text(text)), closing_(text_.size()), vocabulary_(&vocabulary) {
        std::vector<std::size_t> open;
        for (std::size_t i = 0; i < text_.size(); ++i) {
            if (text_[i] == '(' || text_[i] == '[') open.push_back(i);
            if ((text_[i] == ')' || text_[i] == ']') && !open.empty()) {
                closing_[open.back()] = i + 1;
                open.pop_back();
            }
        }
        while (!text_.empty() && std::u32string_view(U" ;,.").find(text_.back()) != none) text_.pop_back();
    }

    std::vector<Token> run() {
        while (at_ < text_.size()) {
            const char32_t c = peek();
            if (!denominators_.empty() && denominators_.back().begin == at_) {
                at_ = denominators_.back().end;
                denominators_.pop_back();
            } else if (c == ' ') {
                ++at_;
            } else if (c == U'∞') {
                add(TokenKind::name, at_++, 0, "inf");
                tokens_.back().place.end = at_;
            } else if (is_digit(c) || (c == '.' && is_digit(peek(1)))) {
                number();
            } else if (!leibniz() && !name() && !primes() && !raised_letters() && !superscript() && !fraction()) {
                symbol();
            }
        }
        add(TokenKind::end, at_);
        return std::move(tokens_);
    }

private:
    [[nodiscard]] char32_t peek(std::size_t ahead = 0) const {
        return at_ + ahead < text_.size() ? text_[at_ + ahead] : 0;
    }
    [[nodiscard]] std::string spelling(std::size_t begin, std::size_t end) const {
        return to_utf8(std::u32string_view(text_).substr(begin, end - begin));
    }
    void add(TokenKind kind, std::size_t begin, double number = 0, std::string text = {}) {
        tokens_.push_back({kind, {begin, at_}, number, std::move(text)});
    }
    void skip_digits() {
        while (is_digit(peek())) ++at_;
    }

    /// As in 1.5 e-3.
    [[nodiscard]] std::size_t end_of_spaced_exponent() const {
        std::size_t at = at_;
        for (const std::u32string_view wanted : {U"eE", U"+-", U"0123456789"}) {
            at = text_.find_first_not_of(U' ', at);
            if (at == none || wanted.find(text_[at++]) == none) return none;
        }
        return at;
    }

    void number() {
        const std::size_t begin = at_;
        skip_digits();
        if (peek() == '.' && peek(1) != '.') ++at_;
        skip_digits();
        if (peek() == '*' && peek(1) == '^') return number_of_mathematica(begin);
        const bool has_sign = peek(1) == '+' || peek(1) == '-';
        const bool has_exponent = is_digit(peek(has_sign ? 2 : 1));
        if ((peek() == 'e' || peek() == 'E') && has_exponent) {
            at_ += 2;
            skip_digits();
        } else if (has_sign && (peek() == 'e' || ((peek() == 'd' || peek() == 'D') && has_exponent))) {
            throw ExpressionError({begin, at_ + 2},
                                  "this may be a number with an exponent, or a product. Write "
                                  "1e-3 for the one, and * for the other.");
        }
        if (const std::size_t end = end_of_spaced_exponent(); end != none) {
            throw ExpressionError({begin, end},
                                  "this may be a number with an exponent, or a product. Write 1e-3 without spaces for "
                                  "the one, and * for the other.");
        }
        const auto value = parse_number(spelling(begin, at_));
        if (!value) throw ExpressionError({begin, at_}, "this number is beyond the range of double precision.");
        add(TokenKind::number, begin, *value);
    }

    /// 1.5*^-3
    void number_of_mathematica(std::size_t begin) {
        const std::size_t star = at_;
        at_ += peek(2) == '-' ? 3 : 2;
        skip_digits();
        const auto value = parse_number(spelling(begin, star) + "e" + spelling(star + 2, at_));
        if (!value) throw ExpressionError({begin, at_}, "this is no number. Write a power of ten as 1.5e-3.");
        add(TokenKind::number, begin, *value);
    }

    bool fraction() {
        const std::size_t which = std::u32string_view(U"½⅓⅔¼¾").find(peek());
        if (which == none) return false;
        add(TokenKind::number, at_++, std::array{1.0 / 2, 1.0 / 3, 2.0 / 3, 1.0 / 4, 3.0 / 4}[which]);
        return true;
    }

    bool leibniz() {
        const auto found = match_leibniz(text_, at_, closing_, *vocabulary_);
        // The bracket of sin(dy)/dx is the call's.
        if (!found || (peek() == '(' && !tokens_.empty() && tokens_.back().kind == TokenKind::name &&
                       find_builtin(tokens_.back().text) != nullptr))
            return false;
        const std::size_t begin = at_;
        const auto order = static_cast<double>(found->order);
        at_ = found->end;
        if (found->bracket.end != 0) {
            at_ = found->bracket.begin;
            denominators_.push_back({found->bracket.end, found->end});
        }
        if (found->name.begin == found->name.end) {
            add(TokenKind::derivative, begin, order, found->bracket.end != 0 ? "closed" : "");
        } else {
            add(TokenKind::name, begin, 0, spelling(found->name.begin, found->name.end));
            add(TokenKind::primes, begin, order);
        }
        return true;
    }

    bool name() {
        if (!starts_name(peek())) return false;
        const std::size_t begin = at_;
        while (continues_name(peek())) ++at_;
        // π is a factor of its own, as in 2πx, unless the file uses it within a name.
        const std::size_t pi = std::u32string_view(text_).substr(begin, at_ - begin).find(U'π');
        if (pi != none && at_ - begin < 32 && !vocabulary_->defines(spelling(begin, at_))) {
            at_ = begin + std::max<std::size_t>(pi, 1);
        }
        const std::string whole = spelling(begin, at_);
        const std::string rest = after_greek_factor(whole, *vocabulary_);
        if (!rest.empty() && (vocabulary_->defines(rest) || find_builtin(rest) != nullptr)) at_ = begin + 1;
        if (at_ - begin > limits::name_length) {
            throw ExpressionError(
                {begin, at_}, fmt::format("this name is longer than the limit of {} characters.", limits::name_length));
        }
        add(TokenKind::name, begin, 0, spelling(begin, at_));
        return true;
    }

    bool primes() {
        const std::size_t begin = at_;
        std::size_t count = 0;
        for (; primes_in(peek()) > 0; ++at_) count += primes_in(peek());
        if (peek() == U'⁽' && superscript_digit(peek(1)) != none && peek(2) == U'⁾') {
            count += superscript_digit(peek(1));
            at_ += 3;
        }
        if (at_ > begin) add(TokenKind::primes, begin, static_cast<double>(count));
        return at_ > begin;
    }

    /// An exponent such as that of e⁻²ˣ, as ^(...).
    bool raised_letters() {
        constexpr std::u32string_view plain = U"+-0123456789abckmnprstuxyz";
        constexpr std::size_t first_letter = 12;
        static_assert(plain.size() == superscripts.size());
        const std::size_t end =
            std::min({std::u32string_view(text_).substr(0, at_ + 12).find_first_not_of(superscripts, at_), text_.size(),
                      at_ + 12});
        if (std::u32string_view(text_).substr(at_, end - at_).find_first_of(superscripts.substr(first_letter)) == none)
            return false;
        add(TokenKind::symbol, at_, 0, "^");
        add(TokenKind::symbol, at_, 0, "(");
        while (at_ < end) {
            const std::size_t which = superscripts.find(text_[at_++]);
            if (which < 2 || which >= first_letter) {
                add(which < 2 ? TokenKind::symbol : TokenKind::name, at_ - 1, 0, to_utf8(plain.substr(which, 1)));
            } else if (tokens_.back().kind == TokenKind::number) {
                tokens_.back().number = 10 * tokens_.back().number + static_cast<double>(which - 2);
            } else {
                add(TokenKind::number, at_ - 1, static_cast<double>(which - 2));
            }
        }
        add(TokenKind::symbol, at_, 0, ")");
        return true;
    }

    bool superscript() {
        const std::size_t begin = at_;
        const bool has_sign = peek() == U'⁻' || peek() == U'⁺';
        if (superscript_digit(peek(has_sign ? 1 : 0)) == none) return false;
        double value = 0;
        for (at_ += has_sign ? 1 : 0; superscript_digit(peek()) != none && value < 1e6; ++at_) {
            value = 10 * value + static_cast<double>(superscript_digit(peek()));
        }
        add(TokenKind::superscript, begin, text_[begin] == U'⁻' ? -value : value);
        return true;
    }

    void symbol() {
        using Spelling = std::pair<std::u32string_view, const char*>;
        constexpr std::array<Spelling, 15> spellings{{{U"**", "^"},
                                                      {U"..", ".."},
                                                      {U"&&", "&"},
                                                      {U"⁻", "-"},
                                                      {U"⁺", "+"},
                                                      {U".*", "*"},
                                                      {U"./", "/"},
                                                      {U".^", "^"},
                                                      {U"==", "="},
                                                      {U"<=", "<="},
                                                      {U">=", ">="},
                                                      {U"≤", "<="},
                                                      {U"≥", ">="},
                                                      {U"⩽", "<="},
                                                      {U"⩾", ">="}}};
        const std::size_t begin = at_;
        for (const Spelling& known : spellings) {
            if (!std::u32string_view(text_).substr(at_).starts_with(known.first)) continue;
            at_ += known.first.size();
            return add(TokenKind::symbol, begin, 0, known.second);
        }
        const char32_t c = text_[at_++];
        if (std::u32string_view(U"+-*/^()[]{}|,=<>√∛$@.&").find(c) == none) {
            const std::string shown = c < ' ' || (c >= 0x7f && c < 0xa0) ? "" : spelling(begin, at_) + " ";
            throw ExpressionError(
                {begin, at_},
                fmt::format("the character {}(U+{:04X}) has no meaning here.{}", shown, static_cast<unsigned>(c),
                            c == '\\'                 ? " LaTeX is not read: write the mathematics without backslashes."
                            : c == '%'                ? " A comment starts with #, outside the quotes."
                            : c == '?' || c == 0xfffd ? " Was the file saved in an encoding that lacks it?"
                                                      : ""));
        }
        add(TokenKind::symbol, begin, 0, spelling(begin, at_));
    }

    std::u32string text_;
    std::vector<std::size_t> closing_;
    const Vocabulary* vocabulary_;
    std::size_t at_ = 0;
    std::vector<Place> denominators_;  ///< Of the derivatives d(...)/dx that are still open.
    std::vector<Token> tokens_;
};

}  // namespace

std::string after_greek_factor(const std::string& name, const Vocabulary& vocabulary) {
    // In UTF-8 a Greek letter takes two bytes, of which the first is one of these.
    const bool starts_greek = name.size() > 2 && (name[0] == '\xce' || name[0] == '\xcf');
    return starts_greek && !vocabulary.defines(name) && vocabulary.constants.contains(name.substr(0, 2))
               ? canonical_name(name.substr(2))
               : "";
}

std::vector<Token> tokenize(std::string_view text, const Vocabulary& vocabulary) {
    return in_own_dialect(Lexer(text, vocabulary).run(), vocabulary);
}

std::vector<std::string> differentiated_names(std::string_view text, const Vocabulary& vocabulary) {
    const std::vector<Token> tokens = tokenize(text, vocabulary);
    std::vector<std::string> names;
    for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
        const bool is_source = tokens[i].text == "dirac" && i + 4 < tokens.size() && tokens[i + 2].is("(") &&
                               tokens[i + 3].text == vocabulary.variable && !tokens[i + 4].is(")");
        if (tokens[i].kind == TokenKind::name && tokens[i + 1].kind == TokenKind::primes && !is_source)
            names.push_back(tokens[i].text);
        const bool is_in_diff = i >= 2 && tokens[i - 2].text == "diff" && tokens[i].kind == TokenKind::name &&
                                find_builtin(tokens[i].text) == nullptr &&
                                (tokens[i + 1].is(",") || tokens[i + 1].is(")") ||
                                 (i + 4 < tokens.size() && tokens[i + 2].text == vocabulary.variable &&
                                  tokens[i + 4].is(",") && tokens[i + 1].is("(")));
        if (is_in_diff) names.push_back(tokens[i].text);
    }
    return names;
}

std::string canonical_name(std::string_view text) {
    if (!from_utf8(text)) return {};
    const std::u32string plain = plain_text(text);
    const bool is_name = !plain.empty() && starts_name(plain[0]) && std::ranges::all_of(plain, continues_name);
    return is_name ? to_utf8(plain) : "";
}

}  // namespace bvplab

#include "expression/leibniz.hpp"

#include "expression/characters.hpp"
#include "text/unicode.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

using namespace characters;

struct Cursor {
    std::u32string_view text;
    std::size_t at;

    [[nodiscard]] char32_t peek() const { return at < text.size() ? text[at] : 0; }
    bool take(std::u32string_view expected) {
        if (!text.substr(at).starts_with(expected)) return false;
        at += expected.size();
        return true;
    }
    bool take_d() { return take(U"d") || take(U"∂"); }
    void skip_spaces() {
        while (peek() == ' ') ++at;
    }
    Place take_name() {
        const std::size_t begin = at;
        if (starts_name(peek())) {
            while (continues_name(peek())) ++at;
        }
        return {begin, at};
    }
    /// 2, ², ^2, **2, ^(2) or ^{2}; 1 if there is none.
    std::size_t take_order(bool may_be_spaced) {
        const std::size_t before = at;
        if (may_be_spaced) skip_spaces();
        const bool raised = take(U"^") || take(U"**");
        const bool bracketed = raised && (take(U"(") || take(U"{"));
        std::size_t order = 0;
        for (; is_digit(peek()) || superscript_digit(peek()) != none; ++at) {
            order =
                std::min<std::size_t>(10 * order + (is_digit(peek()) ? peek() - '0' : superscript_digit(peek())), 999);
        }
        if (order > 0 && (!bracketed || take(U")") || take(U"}"))) return order;
        at = before;
        return 1;
    }
    [[nodiscard]] std::string spelling(Place place) const {
        return to_utf8(text.substr(place.begin, place.end - place.begin));
    }
};

}  // namespace

std::optional<Leibniz> match_leibniz(std::u32string_view text, std::size_t at, const std::vector<std::size_t>& closing,
                                     const Vocabulary& vocabulary) {
    Cursor cursor{text, at};
    // Word copies a fraction as (d^2 y)/(dx^2 ).
    const bool has_bracketed_top = cursor.take(U"(");
    const std::size_t top = cursor.at;
    if (!cursor.take_d()) return std::nullopt;
    Leibniz found;
    found.order = cursor.take_order(true);
    cursor.skip_spaces();
    // In "d dT/dx" the first d is a factor.
    const bool spaced = text[cursor.at - 1] == ' ';
    found.name = cursor.take_name();
    const std::string name = cursor.spelling(found.name);
    if (spaced && vocabulary.defines("d") && name.starts_with('d')) return std::nullopt;
    if (cursor.at < text.size() && closing[cursor.at] != 0) {
        found.bracket = {cursor.at, closing[cursor.at]};
        cursor.at = found.bracket.end;
    }
    cursor.skip_spaces();
    if (has_bracketed_top && (name.empty() || !cursor.take(U")"))) return std::nullopt;
    cursor.skip_spaces();
    if (!cursor.take(U"/")) return std::nullopt;
    cursor.skip_spaces();
    const bool bracketed = cursor.take(U"(");
    const std::string numerator = cursor.spelling(Cursor{text, top}.take_name());
    const std::string denominator = cursor.spelling(Cursor(cursor).take_name());
    if (vocabulary.defines(numerator) && vocabulary.defines(denominator)) return std::nullopt;
    if (!cursor.take_d()) return std::nullopt;
    cursor.skip_spaces();

    Cursor other = cursor;
    const bool by_variable = cursor.take(from_utf8(vocabulary.variable).value_or(U"x"));
    const std::size_t order_below = cursor.take_order(found.order > 1);
    if (!by_variable || continues_name(cursor.peek())) {
        std::string by = other.spelling(other.take_name());
        by.erase(by.find_last_not_of("0123456789") + 1);
        if (by.empty() || vocabulary.defines(numerator) || vocabulary.defines(denominator)) return std::nullopt;
        throw ExpressionError({at, other.at}, fmt::format("this is a derivative by {0}, but the variable is {1}. To "
                                                          "change it, add the line variable = \"{0}\".",
                                                          by, vocabulary.variable));
    }
    if (bracketed) cursor.skip_spaces();
    if (bracketed && !cursor.take(U")")) return std::nullopt;
    found.end = cursor.at;
    if (order_below != found.order) {
        throw ExpressionError({at, found.end},
                              fmt::format("the order is {} above the line and {} below it. Make them agree, or for a "
                                          "power put the derivative in brackets.",
                                          found.order, order_below));
    }
    return found;
}

}  // namespace bvplab

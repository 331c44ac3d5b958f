#pragma once

#include <string_view>

/// Classes of characters in expressions, after plain_form().
namespace bvplab::characters {

inline constexpr std::size_t none = std::u32string_view::npos;

constexpr bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }

/// The value of a superscript digit, or `none`.
constexpr std::size_t superscript_digit(char32_t c) { return std::u32string_view(U"⁰¹²³⁴⁵⁶⁷⁸⁹").find(c); }

inline constexpr std::u32string_view superscripts = U"⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵏᵐⁿᵖʳˢᵗᵘˣʸᶻ";

/// Letters of any alphabet: all beyond ASCII but the blocks of punctuation, signs and mathematical operators.
constexpr bool starts_name(char32_t c) {
    if (c < 0x80) return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
    const bool is_sign = c < 0xc0 || (c >= 0x2b0 && c <= 0x2ff) || (c >= 0x2000 && c <= 0x20ff) ||
                         (c >= 0x2150 && c <= 0x2bff) || (c >= 0x3000 && c <= 0x303f) || (c >= 0xe000 && c <= 0xf8ff) ||
                         (c >= 0xfe00 && c <= 0xffff);
    return !is_sign && superscripts.find(c) == none;
}

/// Also digits, subscripts and the infinity of T∞.
constexpr bool continues_name(char32_t c) {
    return starts_name(c) || is_digit(c) || (c >= 0x2080 && c <= 0x2089) || (c >= 0x2090 && c <= 0x209c) || c == U'∞';
}

}  // namespace bvplab::characters

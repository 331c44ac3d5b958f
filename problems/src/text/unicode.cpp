#include "text/unicode.hpp"

#include <bvplab/outcome.hpp>

#include <algorithm>
#include <array>

namespace bvplab {
namespace {

bool is_one_of(char32_t c, std::u32string_view set) { return set.find(c) != std::u32string_view::npos; }
bool is_character(char32_t c) { return c <= 0x10ffff && (c < 0xd800 || c > 0xdfff); }

std::u32string from_units(std::string_view bytes, std::size_t width, bool big_endian) {
    const auto unit = [&](std::size_t at) {
        char32_t value = 0;
        for (std::size_t i = 0; i < width; ++i) {
            value = value << 8U | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
        }
        return value;
    };
    if (bytes.size() % width != 0) throw InputError("it looks like UTF-16 or UTF-32, but ends inside a character");
    std::u32string text;
    for (std::size_t at = 0; at < bytes.size(); at += width) {
        char32_t c = unit(at);
        if (width == 2 && c >> 10U == 0x36 && at + 2 < bytes.size() && unit(at + 2) >> 10U == 0x37) {
            at += 2;
            c = 0x10000 + ((c & 0x3ffU) << 10U) + (unit(at) & 0x3ffU);
        }
        if (!is_character(c)) throw InputError("it looks like UTF-16 or UTF-32, but holds a broken character");
        text += c;
    }
    return text;
}

/// Text that is UTF-8 but for a few bytes, as when a line was added in another editor, keeps its UTF-8 lines.
std::u32string from_utf8_or_windows_1252(std::string_view bytes) {
    constexpr std::u32string_view from_0x80 = U"€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    std::u32string text;
    while (!bytes.empty()) {
        const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
        bytes.remove_prefix(line.size());
        if (const auto decoded = from_utf8(line)) {
            text += *decoded;
            continue;
        }
        for (const char byte : line) {
            const char32_t c = static_cast<unsigned char>(byte);
            text += c >= 0x80 && c < 0xa0 ? from_0x80[c - 0x80] : c;
        }
    }
    return text;
}

std::u32string from_any_encoding(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.starts_with("\xff\xfe\0\0"sv)) return from_units(bytes, 4, false);
    if (bytes.starts_with("\0\0\xfe\xff"sv)) return from_units(bytes, 4, true);
    if (bytes.starts_with("\xff\xfe") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) {
        return from_units(bytes, 2, false);
    }
    if (bytes.starts_with("\xfe\xff") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) {
        return from_units(bytes, 2, true);
    }
    if (bytes.starts_with("\xef\xbb\xbf")) bytes.remove_prefix(3);
    return from_utf8_or_windows_1252(bytes);
}

/// The one character for a Latin letter and a combining accent, as other editors save it; or 0.
char32_t composed(char32_t letter, char32_t accent) {
    constexpr std::u32string_view accents = U"\u0300\u0301\u0302\u0303\u0308\u030a\u0327";
    constexpr std::array<std::u32string_view, accents.size()> pairs{U"aàeèiìoòuùAÀEÈIÌOÒUÙ",
                                                                    U"aáeéiíoóuúyýAÁEÉIÍOÓUÚYÝ",
                                                                    U"aâeêiîoôuûAÂEÊIÎOÔUÛ",
                                                                    U"aãnñoõAÃNÑOÕ",
                                                                    U"aäeëiïoöuüyÿAÄEËIÏOÖUÜ",
                                                                    U"aåAÅ",
                                                                    U"cçCÇ"};
    if (accent < accents.front() || !is_one_of(accent, accents) || letter >= 0x80) return 0;
    const std::u32string_view row = pairs.at(accents.find(accent));
    return is_one_of(letter, row) ? row[row.find(letter) + 1] : 0;
}

char32_t plain_letter(char32_t c) {
    if (c >= 0x1d400 && c <= 0x1d6a3) {
        const char32_t letter = (c - 0x1d400) % 52;
        return letter < 26 ? U'A' + letter : U'a' + letter - 26;
    }
    if (c >= 0x1d6a8 && c <= 0x1d7c9) {
        return U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ"[(c - 0x1d6a8) % 58];
    }
    if (c >= 0x1d7ce && c <= 0x1d7ff) return U'0' + (c - 0x1d7ce) % 10;
    if (c >= 0xff01 && c <= 0xff5e) return c - 0xff01 + U'!';
    return c;
}

}  // namespace

std::optional<std::u32string> from_utf8(std::string_view text) {
    std::u32string decoded;
    decoded.reserve(text.size());
    for (std::size_t at = 0; at < text.size();) {
        char32_t c = static_cast<unsigned char>(text[at++]);
        if (c >= 0x80) {
            if (c < 0xc2 || c > 0xf4) return std::nullopt;
            const unsigned following = c < 0xe0 ? 1 : c < 0xf0 ? 2 : 3;
            c &= 0x3fU >> following;
            for (unsigned i = 0; i < following; ++i) {
                if (at == text.size() || static_cast<unsigned char>(text[at]) >> 6U != 2) return std::nullopt;
                c = c << 6U | (static_cast<unsigned char>(text[at++]) & 0x3fU);
            }
            if (!is_character(c) || (following > 1 && c < (following == 2 ? 0x800U : 0x10000U))) return std::nullopt;
        }
        decoded += c;
    }
    return decoded;
}

std::string to_utf8(std::u32string_view text) {
    std::string bytes;
    bytes.reserve(text.size());
    for (const char32_t c : text) {
        const unsigned following = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
        bytes += static_cast<char>(following == 0 ? c : 0xff80U >> following | c >> (6 * following));
        for (unsigned i = following; i-- > 0;) bytes += static_cast<char>(0x80U | (c >> (6 * i) & 0x3fU));
    }
    return bytes;
}

std::u32string decode_text(std::string_view bytes) {
    std::u32string text;
    char32_t previous = 0;
    for (const char32_t c : from_any_encoding(bytes)) {
        if (c == 0) throw InputError("it is not a text file; save it as plain text");
        const bool ends_line = c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029 || c == '\v' || c == '\f';
        const bool dropped = c == 0xfeff || c == 0x1a || (c == '\n' && previous == '\r');
        if (const char32_t whole = composed(previous, c)) {
            text.back() = whole;
        } else if (!dropped) {
            text += ends_line ? U'\n' : c;
        }
        previous = c;
    }
    return text;
}

bool is_legacy_text(std::string_view bytes) { return bytes.find('\0') == std::string_view::npos && !from_utf8(bytes); }

bool is_space(char32_t c) {
    if (c < 0x80) return c == ' ' || c == '\t' || c == '\n' || c == '\r';
    return c == 0xa0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200a) || c == 0x202f || c == 0x205f || c == 0x3000;
}

bool is_invisible(char32_t c) {
    return c == 0xad || c == 0x180e || (c >= 0x200b && c <= 0x200f) || (c >= 0x202a && c <= 0x202e) || c == 0x2060 ||
           c == 0x2061 || c == 0xfeff;
}

char32_t plain_form(char32_t c) {
    if (c < 0x80) return c == '`' ? U'\'' : c;
    c = plain_letter(c);
    if (is_space(c) || c == 0x2062) return ' ';
    if (is_one_of(c, U"−–—‐‑‒―﹣")) return '-';
    if (is_one_of(c, U"·⋅×∙•∗⨯✕")) return '*';
    if (is_one_of(c, U"÷∕⁄")) return '/';
    if (c == U'∣') return '|';
    if (is_one_of(c, U"’‘′´ʹʼ")) return '\'';
    constexpr std::u32string_view variants = U"\u00b5\u2126\u2206ℎⅆⅇˆϵϕ";
    constexpr std::u32string_view usual = U"\u03bc\u03a9\u0394hde^εφ";
    const std::size_t variant = variants.find(c);
    return variant == std::u32string_view::npos ? c : usual[variant];
}

}  // namespace bvplab

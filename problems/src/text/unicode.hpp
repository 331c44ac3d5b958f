#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace bvplab {

/// Nothing unless `text` is valid UTF-8.
std::optional<std::u32string> from_utf8(std::string_view text);
std::string to_utf8(std::u32string_view text);

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252. Every line end becomes
/// '\n'. Throws InputError for what is not text.
std::u32string decode_text(std::string_view bytes);

/// Whether decode_text() takes some of it as Windows-1252.
bool is_legacy_text(std::string_view bytes);

bool is_space(char32_t c);
/// Characters that show nothing and separate nothing, such as the zero-width space.
bool is_invisible(char32_t c);

/// The plain character that a typographic one stands for: minus and multiplication signs, single primes, and the
/// italic, bold and full-width letters of equation editors.
char32_t plain_form(char32_t c);

}  // namespace bvplab

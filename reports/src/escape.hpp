#pragma once

#include <reports/csv.hpp>

/// Names and messages come from users and plugins, and must stay text in every format.
namespace reports {

/// For HTML and SVG, in text and in quoted attributes.
std::string xml_text(std::string_view text);
std::string markdown_text(std::string_view text);
/// Greek letters and the like become commands, so that it compiles without a package. What has none becomes "?".
std::string latex_text(std::string_view text);

/// Whether `markup` holds nothing but plain MathML elements, properly nested and without attributes.
bool is_plain_mathml(std::string_view markup);

/// In Unicode's raised and lowered characters. A subscript that has none follows an underscore.
std::string superscript(int number);
std::string subscript(std::string_view text);

std::size_t character_count(std::string_view text);
/// At most `length` characters, with an ellipsis if some are cut.
std::string shortened(std::string_view text, std::size_t length);

}  // namespace reports

#pragma once

#include <reports/csv.hpp>

/// Names and messages come from users and plugins, and must stay text in every format.
namespace reports {

/// For HTML and SVG, in text and in quoted attributes.
std::string xml_text(std::string_view text);
std::string markdown_text(std::string_view text);
std::string latex_text(std::string_view text);

/// Whether `markup` holds nothing but plain MathML elements, properly nested and without attributes.
bool is_plain_mathml(std::string_view markup);

std::size_t character_count(std::string_view text);
/// At most `length` characters, with an ellipsis if some are cut.
std::string shortened(std::string_view text, std::size_t length);

}  // namespace reports

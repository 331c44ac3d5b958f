#include "escape.hpp"

#include "symbols.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace reports {
namespace {

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xc0U) == 0x80; }

/// Control characters become spaces, and the characters of `special` go through `replace`.
template <class Replace>
std::string escaped(std::string_view text, std::string_view special, const Replace& replace) {
    std::string result;
    for (const char c : text) {
        if (static_cast<unsigned char>(c) < ' ' || c == 0x7f) {
            result += ' ';
        } else if (special.find(c) != std::string_view::npos) {
            result += replace(c);
        } else {
            result += c;
        }
    }
    return result;
}

const char* entity(char c) {
    return std::array{"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"}.at(std::string_view("&<>\"'").find(c));
}

}  // namespace

std::string xml_text(std::string_view text) { return escaped(text, "&<>\"'", entity); }

std::string markdown_text(std::string_view text) {
    std::string result = escaped(text, "&<>\\`*_[]|#$~!@", [](char c) {
        return c == '&' || c == '<' || c == '>' ? std::string(entity(c)) : std::string{'\\', c};
    });
    for (std::size_t at = 0; (at = result.find("://", at)) != std::string::npos; at += 2) result.insert(at, 1, '\\');
    result.erase(0, result.find_first_not_of(' '));
    if (result.starts_with("- ") || result.starts_with("+ ") || result.starts_with("--") || result.starts_with('='))
        result.insert(0, 1, '\\');
    return result;
}

std::string latex_text(std::string_view text) {
    return with_latex_symbols(escaped(text, "\\~^<>|[]&%$#_{}", [](char c) {
        const std::array named{"\\textbackslash{}",
                               "\\textasciitilde{}",
                               "\\textasciicircum{}",
                               "\\textless{}",
                               "\\textgreater{}",
                               "\\textbar{}",
                               "{[}",
                               "{]}"};
        const std::size_t which = std::string_view("\\~^<>|[]").find(c);
        return which < named.size() ? std::string(named.at(which)) : std::string{'\\', c};
    }));
}

std::string csv_text(std::string_view text) {
    std::string cell = escaped(text, "\"", [](char) { return "\"\""; });
    const std::size_t first = cell.find_first_not_of(' ');
    if (first != std::string::npos && std::string_view("=+-@").find(cell[first]) != std::string_view::npos)
        cell.insert(0, 1, '\'');
    return cell.find_first_of(",\";") == std::string::npos ? cell : '"' + cell + '"';
}

bool is_plain_mathml(std::string_view markup) {
    constexpr std::array<std::string_view, 9> allowed{"mrow",  "msub", "mi",    "mn",   "mo",
                                                      "mtext", "msup", "mfrac", "msqrt"};
    std::vector<std::string_view> open;
    for (std::size_t at = 0; (at = markup.find('<', at)) != std::string_view::npos; ++at) {
        const std::size_t end = markup.find('>', at);
        if (end == std::string_view::npos) return false;
        const std::string_view tag = markup.substr(at + 1, end - at - 1);
        if (tag.starts_with('/') && !open.empty() && open.back() == tag.substr(1)) {
            open.pop_back();
        } else if (std::ranges::count(allowed, tag) > 0) {
            open.push_back(tag);
        } else {
            return false;
        }
    }
    return open.empty();
}

std::size_t character_count(std::string_view text) {
    return text.size() - std::ranges::count_if(text, continues_character);
}

std::string shortened(std::string_view text, std::size_t length) {
    if (character_count(text) <= length) return std::string(text);
    std::size_t end = 0;
    for (std::size_t count = 0; continues_character(text[end]) || ++count < length;) ++end;
    return std::string(text.substr(0, end)) + "…";
}

}  // namespace reports

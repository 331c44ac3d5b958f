#include "expression/greek.hpp"

#include <bvplab/internal/problem_notes.hpp>

#include <algorithm>

namespace bvplab {
namespace {

constexpr auto subscript_words = std::to_array<std::string_view>({"inf", "max", "min", "ref", "amb", "out", "in"});

std::string letter_for(std::string_view name) {
    const auto* found = std::ranges::find(greek_letters, name, &GreekLetter::name);
    return std::string(name == "inf" ? "∞" : found != greek_letters.end() ? found->letter : name);
}

bool is_one_letter(std::string_view name) {
    const std::string letter = letter_for(name);
    return std::ranges::count_if(letter, [](unsigned char byte) { return (byte & 0xc0U) != 0x80; }) == 1;
}

/// Where the subscript of a name without an underscore begins, or its size.
std::size_t start_of_subscript(std::string_view name) {
    const std::size_t digits = name.find_last_not_of("0123456789") + 1;
    if (digits > 0 && digits < name.size()) return digits;
    for (const std::string_view word : subscript_words) {
        const std::size_t at = name.size() - std::min(name.size(), word.size());
        // A small letter before "in" may well make a word, as in "min".
        if (name.ends_with(word) && at > 0 && is_one_letter(name.substr(0, at)) && (word.size() > 2 || name[0] < 'a'))
            return at;
    }
    return name.size();
}

}  // namespace

Symbol symbol_of(const std::string& name) {
    const std::size_t bar = name.find('_');
    if (bar != std::string::npos && bar > 0 && bar + 1 < name.size())
        return {letter_for(name.substr(0, bar)), letter_for(name.substr(bar + 1))};
    const std::size_t at = start_of_subscript(name);
    return {letter_for(name.substr(0, at)), letter_for(name.substr(at))};
}

}  // namespace bvplab

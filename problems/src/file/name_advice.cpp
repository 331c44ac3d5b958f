#include "file/name_advice.hpp"

#include "expression/builtins.hpp"
#include "expression/greek.hpp"
#include "text/unicode.hpp"

#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace bvplab {
namespace {

/// The same for names that look or sound alike: λ and lambda, k₁ and k_1, Latin and Cyrillic x.
std::string as_spoken(const std::string& name) {
    constexpr std::u32string_view lookalikes = U"₀₁₂₃₄₅₆₇₈₉\u0430\u0441\u0435\u043e\u0440\u0445\u0443\u0422";
    constexpr std::string_view plain = "0123456789aceopxyT";
    std::string spoken;
    for (const char32_t c : from_utf8(name).value_or(U"")) {
        const std::size_t like = lookalikes.find(c);
        const std::string letter = like != std::u32string_view::npos ? std::string(1, plain[like]) : to_utf8({&c, 1});
        const auto* greek = std::ranges::find(greek_letters, letter, &GreekLetter::letter);
        if (c != '_') spoken += greek != greek_letters.end() ? std::string(greek->name) : letter;
    }
    return spoken;
}

std::string advice_on_notation(const std::string& name) {
    const auto is_one_of = [&](std::initializer_list<std::string_view> names) {
        return std::ranges::count(names, name) > 0;
    };
    if (is_one_of({"x10"})) return " For a power of ten, write 1.5e-3 or 1.5*10^-3.";
    if (is_one_of({"J0", "J1", "Y0", "Y1", "I0", "I1", "K0", "K1"}))
        return " For a Bessel function, write besselj(0, x) and so on.";
    if (is_one_of({"lg"})) return " Write log10 or log2.";
    if (is_one_of({"and", "or"})) return " Give each condition its own quotes, and write a range as 0 < x < 1.";
    if (is_one_of({"periodic"})) return " Write it out: y(0) = y(1) and y'(0) = y'(1).";
    return {};
}

}  // namespace

std::string advice_on_unknown(const std::string& name, const std::vector<std::string>& known,
                              const std::string& variable) {
    const auto is_known = [&](const std::string& part) { return std::ranges::binary_search(known, part); };
    const auto twin = std::ranges::find(known, as_spoken(name), as_spoken);
    if (twin != known.end()) return fmt::format(" Did you mean \"{}\"? The two are spelt differently.", *twin);
    std::vector<std::string> candidates = known;
    for (const std::string& builtin : builtin_names()) candidates.push_back(builtin);
    std::string advice = advice_on_notation(name);
    if (!advice.empty()) return advice;
    advice = did_you_mean(name, candidates);
    for (std::size_t cut = 1; cut < name.size(); ++cut) {
        const std::string head = name.substr(0, cut);
        const std::string tail = name.substr(cut);
        if (!is_known(head)) continue;
        if (is_known(tail)) return advice + fmt::format(" For a product, write ({}*{}).", head, tail);
        if (parse_number(tail)) advice += fmt::format(" For a power, write {}^{}.", head, tail);
        if (tail.starts_with("_" + variable)) return fmt::format(" For a derivative, write {0}' or {0}''.", head);
    }
    if (!advice.empty()) return advice;
    return fmt::format(
        " Define it under [parameters], [definitions] or [unknowns]. A function must be differentiated "
        "somewhere or listed as algebraic, and the variable is {} unless the file has a line variable = \"...\".",
        variable);
}

}  // namespace bvplab

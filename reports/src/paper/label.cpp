#include "paper/label.hpp"

#include "escape.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace reports {
namespace {

const Label nothing{"–", "--", ""};

std::optional<int> exponent_of(double value, int base) {
    const double exponent = std::round(std::log(value) / std::log(base));
    // A power of 2 that was typed with six digits is still meant as one.
    const bool is_power = value > 0 && std::abs(value / std::pow(base, exponent) - 1) < 1e-5;
    return is_power ? std::optional(static_cast<int>(exponent)) : std::nullopt;
}

Label plain_value(const Setting& setting) {
    if (std::isnan(setting.value)) return words(setting.text);
    const std::string digits = fmt::format("{:g}", setting.value);
    const std::string csv = fmt::format("{}", setting.value);
    const std::size_t e = digits.find('e');
    if (e == std::string::npos) return {digits, "$" + digits + "$", csv};
    const int exponent = std::stoi(digits.substr(e + 1));
    return {fmt::format("{}×10{}", digits.substr(0, e), superscript(exponent)),
            fmt::format("${}\\times10^{{{}}}$", digits.substr(0, e), exponent), csv};
}

}  // namespace

Label words(const std::string& text) { return {text, latex_text(text), csv_text(text)}; }

Label error_label(double error) {
    if (std::isnan(error)) return nothing;
    const std::string text = fmt::format("{:.3e}", error);
    std::string latex = text;
    if (const std::size_t minus = latex.find('-'); minus != std::string::npos) latex.insert(minus, "-");
    return {text, latex, fmt::format("{}", error)};
}

Label rate_label(double rate) {
    if (std::isnan(rate)) return nothing;
    if (std::abs(rate) < 5e-4) rate = 0;  // Not "-0.000"
    return {fmt::format("{:.3f}", rate), fmt::format("${:.3f}$", rate), fmt::format("{}", rate)};
}

Label count_label(double count) { return words(fmt::format("{:.0f}", count)); }

Label symbol_label(const std::string& name, const ProblemCard& card) {
    const auto found = card.symbols.find(name);
    const Symbol symbol = found != card.symbols.end() ? found->second : Symbol{name, ""};
    const auto in_math = [](const std::string& part) {
        const bool is_letter = character_count(part) == 1;
        return is_letter && part.size() > 1 ? latex_text(part)
               : is_letter                  ? "\\textit{" + latex_text(part) + "}"
                                            : "\\textrm{" + latex_text(part) + "}";
    };
    if (symbol.subscript.empty()) return {symbol.base, "$" + in_math(symbol.base) + "$", csv_text(name)};
    return {symbol.base + subscript(symbol.subscript),
            fmt::format("${}_{{\\textrm{{\\scriptsize {}}}}}$", in_math(symbol.base), latex_text(symbol.subscript)),
            csv_text(name)};
}

std::vector<Label> value_labels(const std::vector<Setting>& values) {
    std::vector<Label> labels;
    for (const Setting& setting : values) labels.push_back(plain_value(setting));
    const bool reads_plainly =
        std::ranges::all_of(values, [](const Setting& s) { return s.value >= 0.1 && s.value <= 1024; });
    for (const int base : {10, 2}) {
        const auto is_power = [&](const Setting& setting) { return exponent_of(setting.value, base).has_value(); };
        if (reads_plainly || !std::ranges::all_of(values, is_power)) continue;
        for (std::size_t i = 0; i < values.size(); ++i) {
            const int exponent = exponent_of(values[i].value, base).value_or(0);
            labels[i].text = std::to_string(base) + superscript(exponent);
            labels[i].latex = fmt::format("${}^{{{}}}$", base, exponent);
        }
        break;
    }
    return labels;
}

}  // namespace reports

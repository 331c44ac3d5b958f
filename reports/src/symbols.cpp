// Characters beyond ASCII: raised and lowered digits, and what LaTeX makes of them and of Greek letters.
#include "symbols.hpp"

#include "escape.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace reports {
namespace {

using Characters = std::array<std::string_view, 11>;
constexpr std::string_view plain = "0123456789-";
constexpr Characters raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻"};
constexpr Characters lowered{"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉", "₋"};

constexpr auto commands = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"α", "alpha"}, {"β", "beta"},  {"γ", "gamma"},   {"δ", "delta"},  {"ε", "varepsilon"}, {"ϵ", "epsilon"},
     {"ζ", "zeta"},  {"η", "eta"},   {"θ", "theta"},   {"ι", "iota"},   {"κ", "kappa"},      {"λ", "lambda"},
     {"μ", "mu"},    {"µ", "mu"},    {"ν", "nu"},      {"ξ", "xi"},     {"π", "pi"},         {"ρ", "rho"},
     {"σ", "sigma"}, {"τ", "tau"},   {"υ", "upsilon"}, {"φ", "varphi"}, {"ϕ", "phi"},        {"χ", "chi"},
     {"ψ", "psi"},   {"ω", "omega"}, {"Γ", "Gamma"},   {"Δ", "Delta"},  {"Θ", "Theta"},      {"Λ", "Lambda"},
     {"Ξ", "Xi"},    {"Π", "Pi"},    {"Σ", "Sigma"},   {"Φ", "Phi"},    {"Ψ", "Psi"},        {"Ω", "Omega"},
     {"∞", "infty"}, {"×", "times"}, {"…", "ldots"}});

/// The mathematics for a character, or nothing.
std::string math_for(std::string_view character) {
    for (const auto& [symbol, command] : commands) {
        if (symbol == character) return "\\" + std::string(command);
    }
    for (std::size_t i = 0; i < plain.size(); ++i) {
        if (character == raised.at(i) || character == lowered.at(i))
            return std::string(character == raised.at(i) ? "^{" : "_{") + plain[i] + "}";
    }
    return character == "−" ? "-" : "";
}

}  // namespace

std::string with_latex_symbols(std::string_view text) {
    // LaTeX reads UTF-8, and has the letters of Latin-1, which begin with this byte.
    constexpr char latin = '\xc3';
    std::string result;
    for (std::size_t at = 0, size = 0; at < text.size(); at += size) {
        for (size = 1; at + size < text.size() && character_count(text.substr(at + size, 1)) == 0;) ++size;
        const std::string_view character = text.substr(at, size);
        const std::string math = size == 1 ? "" : math_for(character);
        result += !math.empty()                        ? "\\ensuremath{" + math + "}"
                  : size == 1 || character[0] == latin ? std::string(character)
                                                       : "?";
    }
    return result;
}

std::string superscript(int number) {
    std::string text;
    for (const char c : std::to_string(number)) text += raised.at(plain.find(c));
    return text;
}

std::string subscript(std::string_view text) {
    if (text.find_first_not_of(plain) != std::string_view::npos) return (text == "∞" ? "" : "_") + std::string(text);
    std::string result;
    for (const char c : text) result += lowered.at(plain.find(c));
    return result;
}

}  // namespace reports

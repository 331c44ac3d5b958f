#pragma once

#include <array>
#include <string_view>

namespace bvplab {

struct GreekLetter {
    std::string_view name, letter;
};

inline constexpr auto greek_letters = std::to_array<GreekLetter>(
    {{"alpha", "α"}, {"beta", "β"}, {"gamma", "γ"}, {"delta", "δ"}, {"epsilon", "ε"}, {"eps", "ε"},
     {"zeta", "ζ"},  {"eta", "η"},  {"theta", "θ"}, {"kappa", "κ"}, {"lambda", "λ"},  {"mu", "μ"},
     {"nu", "ν"},    {"xi", "ξ"},   {"pi", "π"},    {"rho", "ρ"},   {"sigma", "σ"},   {"tau", "τ"},
     {"phi", "φ"},   {"chi", "χ"},  {"psi", "ψ"},   {"omega", "ω"}, {"Omega", "Ω"},   {"Phi", "Φ"}});

}  // namespace bvplab

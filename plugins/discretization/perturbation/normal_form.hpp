#pragma once

#include "sectors.hpp"

namespace perturbation {

/// Those of y'' = a y' + (b - mu c) y at the Gauss points of a sector.
struct Coefficients {
    AtPoints a{}, b{}, c{};

    [[nodiscard]] bool is_normal_form() const;
};

/// For all the sectors, of which it reads `from` and `to`, in one evaluation. Throws a Refusal.
std::vector<Coefficients> coefficients_in(const bvplab::Problem& problem, std::span<const Sector> sectors);

/// Fills in the rest of a sector.
void transform(const Coefficients& coefficients, Sector& sector);

}  // namespace perturbation

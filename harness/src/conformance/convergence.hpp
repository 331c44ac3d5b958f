#pragma once

#include <optional>
#include <span>

/// Whether errors on meshes that double fall as a method declares.
namespace harness {

/// One mesh's error, and the level below which that may be rounding.
struct Rung {
    double error;
    double floor;

    [[nodiscard]] bool is_rounding() const { return error <= floor; }
};

/// The order between the last two rungs above rounding. The step into rounding counts if it shows a higher one, since
/// rounding can only add to an error. Nothing if there are not two such rungs, and so no sign of a slow fall.
std::optional<double> final_order(std::span<const Rung> rungs);

/// The least order that passes for a declared one, on meshes that are not yet very fine.
double least_passing_order(double declared);

/// Whether the errors reach rounding, or their order still grows at the last step.
bool falls_exponentially(std::span<const Rung> rungs);

}  // namespace harness

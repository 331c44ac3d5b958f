#pragma once

#include "analysis/singular_points.hpp"

namespace bvplab {

/// What the equations say before any solve. It is found once, and read by all later stages.
struct Analysis {
    std::vector<Feature> features{};
    /// The problem's breakpoints and the jumps among its features, which every adapted mesh holds.
    std::vector<double> breaks{};
    /// For a nonlinear problem these hold at a generic state; sides_along() gives them at a solution.
    std::vector<SingularSide> singular_sides{};
    std::vector<double> degenerate_points{};

    [[nodiscard]] bool is_singular_at(double x) const;
    /// For an end that stands `distance` away from a singular point: it is regular, but changes over that distance.
    void resolve_beside(double end, double distance);
};

Analysis analyse(const Problem& problem);

}  // namespace bvplab

#pragma once

#include "analysis/analysis.hpp"

namespace bvplab {

/// The fast modes exp(rate x) that the Jacobian allows for. The solution may or may not hold them.
struct Layers {
    /// A mode that decays from the end or break `x` towards `far`.
    struct AtEnd {
        double x, far, rate;
    };
    /// Where a mode changes from growing to decaying it is a Gaussian, exp(-((x - centre) / width)^2 / 2).
    struct TurningPoint {
        double centre, width;
    };
    struct Oscillation {
        double from, to, frequency;
    };

    Few<AtEnd, 2> at_ends{};
    std::vector<TurningPoint> turning_points{};
    Few<Oscillation, 16> oscillations{};
    /// The fastest rate of growth, decay or oscillation met, times the length of the interval.
    double stiffness = 0;
};

/// Looks at the nodes of `mesh`, along `guess`, which may be empty for zero.
Layers find_layers(const Problem& problem, const Analysis& analysis, const Solution& guess, const Mesh& mesh);

}  // namespace bvplab

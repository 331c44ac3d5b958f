#pragma once

#include "branches/window.hpp"

namespace bvplab {

/// A stretch of a branch between two points, as the cubic with their tangents. It may be extended beyond them.
struct Arc {
    Vector first, first_tangent, last, last_tangent;  ///< The tangents are rates by the place, from 0 to `length`.
    double length;

    [[nodiscard]] Vector at(double place) const;
};

/// A fold or a branch point.
struct Located {
    Special kind;
    double place;  ///< On its arc.
    SweepPoint point;
    Vector at;                       ///< On the curve that it was met on.
    bool is_turning = false;         ///< Of a branch point: the parameter turns back there, as along a pitchfork.
    std::optional<Vector> across{};  ///< Of a branch point: the direction in which another branch leaves it.
};

/// Locates a point near `estimate` on an arc whose places are products with `normal`. It meets the tolerance, or has a
/// message. Nothing if there is none after all, as where two branches only pass close to each other.
/// `neighbour` is a checked point nearby.
std::optional<Located> locate(Curve& curve, Special kind, const Arc& arc, const Vector& normal, double estimate,
                              const SweepPoint& neighbour);

}  // namespace bvplab

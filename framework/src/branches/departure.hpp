#pragma once

#include "branches/curve.hpp"

namespace bvplab {

/// The first point on the branch that leaves a branch point.
struct Departure {
    std::optional<CurvePoint> point{};  ///< Its tangent has length 1.
    PerQuantity least_scales{};         ///< For quantities that are zero at the branch point.
    bool leaves_range = false;
    std::string trouble{};
};

/// A plane that is parallel to the old branch, and a little way `across` from it, meets only the new one. How far that
/// is shows from the nonlinear terms, since a solution of zero has no scale.
Departure depart(Curve& curve, const Vector& branch_point, const Vector& across);

}  // namespace bvplab

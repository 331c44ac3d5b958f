#pragma once

#include "branches/curve.hpp"

namespace bvplab {

enum class Special { fold, branch_point };

/// A branch is smooth through its special points, although the equations are singular there. So such a point is
/// interpolated from regular ones on both sides of it, which lie on parallel planes.
struct Window {
    using Path = std::function<Vector(double place)>;

    /// The points about `centre`, started from a path that is near the branch. Nothing if one is not found.
    static std::optional<Window> open(Curve& curve, Special kind, const Path& near, Vector normal, double centre,
                                      double radius);
    /// The same points on a finer curve.
    [[nodiscard]] std::optional<Window> taken_to(Curve& finer, Curve& own) const;

    [[nodiscard]] Vector at(double place) const;
    /// Where the parameter turns back, or the determinant vanishes. With `is_rough`, by the inner points alone.
    [[nodiscard]] std::optional<double> zero(Special of, bool is_rough = false) const;
    /// How far the special point moves if the outer points are left out, relative to the scales. Infinite if it is
    /// lost.
    [[nodiscard]] double doubt(Curve& curve) const;

    Special kind;
    Vector normal;
    double centre, radius;
    std::vector<CurvePoint> points{};

private:
    [[nodiscard]] bool add(Curve& curve, Vector start);
    [[nodiscard]] Vector interpolated(double place, bool is_rough) const;
};

}  // namespace bvplab

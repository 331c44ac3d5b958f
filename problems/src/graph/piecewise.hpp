#pragma once

#include <array>
#include <span>
#include <vector>

namespace bvplab {

/// A cubic between any two knots, and a line beyond the outermost. At a knot it takes the value to the right.
class Piecewise {
public:
    enum class Interpolation { pchip, linear, spline };
    enum class Outside { constant, linear };
    /// In powers of the distance from the knot to its left, or for the first piece from that to its right.
    using Piece = std::array<double, 4>;

    /// There is one piece more than there are knots, which increase.
    Piecewise(std::vector<double> knots, std::vector<Piece> pieces);
    /// For two or more points. The cubics are those of MATLAB and SciPy: Fritsch and Butland's, and not-a-knot.
    static Piecewise through(std::span<const double> x, std::span<const double> y, Interpolation interpolation,
                             Outside outside);

    [[nodiscard]] double operator()(double x) const;
    [[nodiscard]] std::span<const double> knots() const { return knots_; }
    [[nodiscard]] Piecewise derivative() const;
    /// The knots at and beside a spike or a step that is narrow beside the whole range.
    [[nodiscard]] std::vector<double> sharp_knots() const;

private:
    std::vector<double> knots_;
    std::vector<Piece> pieces_;
};

}  // namespace bvplab

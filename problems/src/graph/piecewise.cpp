#include "graph/piecewise.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace bvplab {
namespace {

using Numbers = std::vector<double>;

/// A knot is sharp if its neighbours are within this share of the range, and its value this far from their line.
constexpr double narrow_share = 0.04;
constexpr double sharp_share = 0.1;

/// The slope of the parabola through three points at an end, limited so that the curve keeps their shape.
double shaped_end_slope(double width, double next_width, double chord, double next_chord) {
    const double slope = ((2 * width + next_width) * chord - width * next_chord) / (width + next_width);
    if (slope * chord <= 0) return 0;
    return chord * next_chord <= 0 && std::abs(slope) > 3 * std::abs(chord) ? 3 * chord : slope;
}

/// A weighted harmonic mean of the chords, or 0 where the data turn.
Numbers shaped_slopes(const Numbers& h, const Numbers& chords) {
    const std::size_t n = h.size();
    Numbers slopes(n + 1);
    for (std::size_t i = 1; i < n; ++i) {
        const double before = 2 * h[i] + h[i - 1];
        const double after = h[i] + 2 * h[i - 1];
        if (chords[i - 1] * chords[i] > 0) slopes[i] = (before + after) / (before / chords[i - 1] + after / chords[i]);
    }
    slopes[0] = shaped_end_slope(h[0], h[1], chords[0], chords[1]);
    slopes[n] = shaped_end_slope(h[n - 1], h[n - 2], chords[n - 1], chords[n - 2]);
    return slopes;
}

/// The second derivative is continuous at each inner knot, and the third at the first and the last of them.
Numbers spline_slopes(const Numbers& h, const Numbers& chords) {
    const std::size_t n = h.size();
    if (n == 2) {
        const double bend = (chords[1] - chords[0]) / (h[0] + h[1]);
        return {chords[0] - h[0] * bend, chords[0] + h[0] * bend, chords[1] + h[1] * bend};
    }
    const auto end_row = [&](std::size_t outer, std::size_t inner) {
        const double both = h[outer] + h[inner];
        return std::array{
            h[inner], both,
            ((h[outer] + 2 * both) * h[inner] * chords[outer] + h[outer] * h[outer] * chords[inner]) / both};
    };
    Numbers diagonal(n + 1);
    Numbers upper(n + 1);
    Numbers slopes(n + 1);
    std::tie(diagonal[0], upper[0], slopes[0]) = std::tuple_cat(end_row(0, 1));
    for (std::size_t i = 1; i <= n; ++i) {
        const std::array row =
            i == n ? end_row(n - 1, n - 2)
                   : std::array{2 * (h[i - 1] + h[i]), h[i], 3 * (h[i] * chords[i - 1] + h[i - 1] * chords[i])};
        const double factor = row[1] / diagonal[i - 1];
        diagonal[i] = row[0] - factor * upper[i - 1];
        upper[i] = h[i - 1];
        slopes[i] = row[2] - factor * slopes[i - 1];
    }
    slopes[n] /= diagonal[n];
    for (std::size_t i = n; i-- > 0;) slopes[i] = (slopes[i] - upper[i] * slopes[i + 1]) / diagonal[i];
    return slopes;
}

}  // namespace

Piecewise::Piecewise(std::vector<double> knots, std::vector<Piece> pieces)
    : knots_(std::move(knots)), pieces_(std::move(pieces)) {}

Piecewise Piecewise::through(std::span<const double> x, std::span<const double> y, Interpolation interpolation,
                             Outside outside) {
    Numbers h;
    Numbers chords;
    for (std::size_t i = 1; i < x.size(); ++i) chords.push_back((y[i] - y[i - 1]) / h.emplace_back(x[i] - x[i - 1]));
    const bool is_linear = interpolation == Interpolation::linear || h.size() == 1;
    const Numbers slopes = is_linear                               ? chords
                           : interpolation == Interpolation::pchip ? shaped_slopes(h, chords)
                                                                   : spline_slopes(h, chords);
    std::vector<Piece> pieces{{y.front(), outside == Outside::linear ? slopes.front() : 0}};
    for (std::size_t i = 0; i < h.size(); ++i) {
        const double excess = is_linear ? 0 : slopes[i] + slopes[i + 1] - 2 * chords[i];
        pieces.push_back({y[i], slopes[i], (chords[i] - slopes[i] - excess) / h[i], excess / (h[i] * h[i])});
    }
    pieces.push_back({y.back(), outside == Outside::linear ? slopes.back() : 0});
    return {{x.begin(), x.end()}, std::move(pieces)};
}

double Piecewise::operator()(double x) const {
    if (std::isnan(x)) return x;
    const auto index = static_cast<std::size_t>(std::ranges::upper_bound(knots_, x) - knots_.begin());
    const Piece& c = pieces_[index];
    const double t = x - knots_[index == 0 ? 0 : index - 1];
    if (std::isinf(t)) return c[1] == 0 ? c[0] : c[1] * t;
    return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

Piecewise Piecewise::derivative() const {
    std::vector<Piece> pieces;
    for (const Piece& c : pieces_) pieces.push_back({c[1], 2 * c[2], 3 * c[3], 0});
    return {knots_, std::move(pieces)};
}

std::vector<double> Piecewise::sharp_knots() const {
    std::vector<double> sharp;
    for (std::size_t i = 1; i + 1 < knots_.size(); ++i) {
        const std::array values{pieces_[i][0], pieces_[i + 1][0], pieces_[i + 2][0]};
        const double span = knots_[i + 1] - knots_[i - 1];
        const double line = std::lerp(values[0], values[2], (knots_[i] - knots_[i - 1]) / span);
        const double size = std::max({std::abs(values[0]), std::abs(values[1]), std::abs(values[2])});
        if (span < narrow_share * (knots_.back() - knots_[0]) && std::abs(values[1] - line) > sharp_share * size)
            sharp.insert(sharp.end(), &knots_[i - 1], &knots_[i - 1] + 3);
    }
    std::ranges::sort(sharp);
    sharp.erase(std::unique(sharp.begin(), sharp.end()), sharp.end());
    return sharp;
}

}  // namespace bvplab

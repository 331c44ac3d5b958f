#include "branches/window.hpp"

#include "branches/interpolation.hpp"

namespace bvplab {
namespace {

/// In radii. None is near the middle, where the equations are singular. The rough polynomial lacks the last two.
constexpr std::array places{-0.25, 0.25, -0.5, 0.5, -0.75, 0.75, -1.0, 1.0};
/// A zero may be extrapolated this far, to say where the next window should lie.
constexpr double furthest_zero = 1.5;
/// The last correction leaves about its square, which a fold's derivative magnifies. A determinant is taken before it.
constexpr double goal_for_folds = 1e-8;
constexpr double goal_for_determinants = 1e-12;
constexpr int most_iterations = 12;

std::span<const double> places_of(bool is_rough) { return std::span(places).first(places.size() - (is_rough ? 2 : 0)); }

}  // namespace

bool Window::add(Curve& curve, Vector start) {
    const bool is_crossing = kind == Special::branch_point;
    std::optional<CurvePoint> point = curve.correct(
        std::move(start), normal,
        {is_crossing ? goal_for_determinants : goal_for_folds, most_iterations, is_crossing, is_crossing});
    if (point) points.push_back(std::move(*point));
    return point.has_value();
}

std::optional<Window> Window::open(Curve& curve, Special kind, const Path& near, Vector normal, double centre,
                                   double radius) {
    Window window{kind, std::move(normal), centre, radius};
    for (const double place : places) {
        if (!window.add(curve, near(centre + place * radius))) return std::nullopt;
    }
    return window;
}

std::optional<Window> Window::taken_to(Curve& finer, Curve& own) const {
    std::vector<Vector> starts;
    for (const CurvePoint& point : points) starts.push_back(finer.taken_from(own, point.at));
    const Vector chord = (starts[1] - starts[0]) / ((places[1] - places[0]) * radius);
    Window window{kind, finer.dual(chord) / finer.dual(chord).dot(chord), centre, radius};
    for (std::size_t i = 0; i < starts.size(); ++i) {
        const double off = (places.at(i) - places[0]) * radius - window.normal.dot(starts[i] - starts[0]);
        if (!window.add(finer, starts[i] + off * chord)) return std::nullopt;
    }
    return window;
}

Vector Window::interpolated(double place, bool is_rough) const {
    const std::vector<double> weights = lagrange_weights(places_of(is_rough), (place - centre) / radius);
    Vector sum = points[0].at;
    for (std::size_t i = 1; i < weights.size(); ++i) sum += weights[i] * (points[i].at - points[0].at);
    return sum;
}

Vector Window::at(double place) const { return interpolated(place, false); }

std::optional<double> Window::zero(Special of, bool is_rough) const {
    // Dividing the determinant by an exponential keeps its zeros, and makes it more like a polynomial.
    const double last = points.back().determinant.logarithm;
    const double trend = (last - points[places.size() - 2].determinant.logarithm) / 2;
    std::vector<double> values;
    for (const double place : places_of(is_rough)) {
        const CurvePoint& point = points[values.size()];
        values.push_back(of == Special::fold ? parameter_of(point.at)
                                             : point.determinant.sign *
                                                   std::exp(point.determinant.logarithm - last - trend * (place - 1)));
    }
    const std::optional<double> found = nearest_zero(places_of(is_rough), values, of == Special::fold, furthest_zero);
    return found ? std::optional(centre + *found * radius) : std::nullopt;
}

double Window::doubt(Curve& curve) const {
    const std::optional<double> fine = zero(kind);
    const std::optional<double> rough = zero(kind, true);
    if (!fine || !rough) return infinity;
    const Vector apart = at(*fine) - interpolated(*rough, true);
    return std::max(largest_ratio(curve.measured(apart), curve.scales()),
                    std::abs(parameter_of(apart)) / curve.parameter_scale());
}

}  // namespace bvplab

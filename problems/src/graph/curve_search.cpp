#include "graph/curve_search.hpp"

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

using Shape = Trigger::Shape;

struct Point {
    double x;
    double value;
};

/// The first number from `from` towards `to` at which `has_changed` holds, given that it holds at `to`.
template <class Test>
double bisect(double from, double to, const Test& has_changed) {
    for (int step = 0; step < 120; ++step) {
        const double middle = from + (to - from) / 2;
        if (middle == from || middle == to) break;
        (has_changed(middle) ? to : from) = middle;
    }
    return to;
}

/// Golden-section search, from a point that lies beyond both its neighbours.
Point extremum(const Curve& curve, double left, Point best, double right, double direction) {
    for (int step = 0; step < 75; ++step) {
        const bool rightwards = right - best.x > best.x - left;
        const double x = best.x + 0.381966 * ((rightwards ? right : left) - best.x);
        const double value = curve(x);
        if (direction * value > direction * best.value) {
            (rightwards ? left : right) = best.x;
            best = {x, value};
        } else {
            (rightwards ? right : left) = x;
        }
    }
    return best;
}

/// The samples, and the extrema between them. `turns` takes the ends and the extrema.
std::vector<Point> survey(const Curve& curve, std::span<const double> x, std::vector<Point>& turns) {
    std::vector<Point> points(x.size());
    std::ranges::transform(x, points.begin(), [&](double at) { return Point{at, curve(at)}; });
    turns = {points.front(), points.back()};
    for (std::size_t i = 1; i + 1 < x.size(); ++i) {
        const double rise = points[i].value - points[i - 1].value;
        const double fall = points[i].value - points[i + 1].value;
        const bool is_noise = std::abs(rise) < 1e-14 * std::abs(points[i].value);
        if (rise == 0 || is_noise || !((rise > 0 && fall >= 0) || (rise < 0 && fall <= 0))) continue;
        turns.push_back(extremum(curve, x[i - 1], points[i], x[i + 1], rise > 0 ? 1 : -1));
    }
    points.insert(points.end(), turns.begin() + 2, turns.end());
    std::ranges::sort(points, {}, &Point::x);
    return points;
}

/// The places where the sign of the curve changes, or its whole part.
std::vector<double> crossings(const Curve& curve, const std::vector<Point>& points, bool whole_parts) {
    const auto level = [&](double value) { return whole_parts ? std::floor(value) : value < 0 ? -1.0 : 0.0; };
    std::vector<double> places;
    for (std::size_t i = 0; i + 1 < points.size(); ++i) {
        if (!std::isfinite(points[i].value) || !std::isfinite(points[i + 1].value)) continue;
        for (Point from = points[i]; level(from.value) != level(points[i + 1].value) && from.x < points[i + 1].x;) {
            const double x =
                bisect(from.x, points[i + 1].x, [&](double at) { return level(curve(at)) != level(from.value); });
            from = {x, curve(x)};
            places.push_back(x);
        }
    }
    return places;
}

/// Within a factor of 2, how far from `x` the change sets in. Nothing if that is wide, and 0 if it is lost in rounding.
template <class Test>
std::optional<double> reach(double x, double left, double right, const Test& has_changed) {
    bool is_narrow = false;
    for (double width = (right - left) / 32; width > 1e-13 * std::max(right - left, std::abs(x));) {
        const bool changes =
            (x + width <= right && has_changed(x + width)) || (x - width >= left && has_changed(x - width));
        if (is_narrow && !changes) return 1.5 * width;
        is_narrow = changes;
        width /= 2;
    }
    return is_narrow ? std::optional(0.0) : std::nullopt;
}

/// Whether the function differs much between the arguments u and v.
bool differs(Shape shape, double u, double v) {
    if (shape == Shape::peak) return v < u - 1;
    if (shape == Shape::step) return std::abs(v) > std::abs(u) + 1;
    return shape == Shape::power ? std::abs(v) < 0.9 * std::abs(u) : std::abs(v) > 2 * std::abs(u);
}

}  // namespace

std::size_t cost_of(const Program& program) {
    std::size_t cost = 1;
    for (const auto& step : program.code) {
        const bool is_special =
            (step.op >= Op::polygamma && step.op < Op::select) || (step.op >= Op::airy_ai && step.op < Op::add);
        cost += is_special ? 300 : 3;
    }
    return cost;
}

std::vector<Feature> search_curve(const Curve& curve, Trigger trigger, std::span<const double> x, bool skips_zeros) {
    const Shape shape = trigger.shape;
    std::vector<Feature> found;
    std::vector<Point> places;
    const std::vector<Point> points = survey(curve, x, places);
    if (shape != Shape::peak && !skips_zeros) {
        for (const double zero : crossings(curve, points, shape == Shape::whole_part)) {
            trigger.is_switch() ? found.push_back({zero, 0}) : places.push_back({zero, 0});
        }
    }
    if (trigger.is_switch()) return found;
    for (const Point& place : places) {
        const double u = place.value;
        if (!std::isfinite(u) || (shape == Shape::step && std::abs(u) > 40)) continue;
        const auto width = reach(place.x, x.front(), x.back(), [&](double at) { return differs(shape, u, curve(at)); });
        if (width && (*width > 0 || shape == Shape::pole)) found.push_back({place.x, *width, *width == 0});
    }
    return found;
}

}  // namespace bvplab

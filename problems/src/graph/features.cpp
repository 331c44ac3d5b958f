#include "graph/features.hpp"

#include "graph/program.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

namespace bvplab {
namespace {

constexpr std::size_t samples = 512;
constexpr std::size_t most_features = 4000;
constexpr std::size_t work_limit = 30'000'000;

struct OutOfWork {};

/// A function of the variable alone.
class Curve {
public:
    Curve(Graph& graph, NodeId node, std::size_t& work)
        : program_(graph, std::array{Graph::variable}, std::array{node}), work_(&work) {
        for (const auto& step : program_.code) cost_ += step.op >= Op::polygamma && step.op < Op::select ? 300 : 3;
        for (const auto& step : program_.code) cost_ += step.op >= Op::airy_ai && step.op < Op::add ? 300 : 0;
    }

    double operator()(double x) const {
        if ((*work_ += cost_) > work_limit) throw OutOfWork();
        double value = 0;
        program_.run({&x, 1}, {&value, 1});
        return value;
    }

private:
    Program program_;
    std::size_t cost_ = 1;
    std::size_t* work_;
};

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

class Search {
public:
    Search(Graph& graph, double left, double right) : graph_(&graph), left_(left), right_(right) {}

    std::vector<Feature> run(std::span<const NodeId> roots) {
        for (const NodeId id : graph_->reachable(roots)) visit((*graph_)[id]);
        std::ranges::sort(found_,
                          [](Feature a, Feature b) { return std::pair(a.x, a.width) < std::pair(b.x, b.width); });
        const auto are_same = [](Feature a, Feature b) { return a.x == b.x && a.width == b.width; };
        found_.erase(std::unique(found_.begin(), found_.end(), are_same), found_.end());
        return found_;
    }

private:
    void visit(const Node& node) {
        const NodeId a = node.operands[0];
        const NodeId b = node.operands[1];
        switch (node.op) {
            case Op::less:
            case Op::less_equal:
            case Op::min:
            case Op::max: return add_switches(graph_->subtract(a, b), false);
            case Op::abs:
            case Op::sign:
            case Op::atan2: return add_switches(a, false);
            case Op::floor: return add_switches(a, true);
            case Op::exp: return add_narrow(a, Shape::peak);
            case Op::tanh:
            case Op::sech:
            case Op::cosh:
            case Op::sinh:
            case Op::atan:
            case Op::asinh:
            case Op::erf:
            case Op::erfc: return add_narrow(a, Shape::step);
            case Op::divide: return add_narrow(b, Shape::pole);
            case Op::sqrt:
            case Op::cbrt:
            case Op::log: return add_narrow(a, Shape::pole);
            case Op::power: return add_narrow(a, graph_->value_of(b).value_or(0) > 0 ? Shape::high_power : Shape::pole);
            default: return;
        }
    }

    /// Even samples, the features so far, and the extrema between them. `turns` takes the ends and the extrema.
    std::vector<Point> survey(const Curve& curve, std::vector<Point>& turns) const {
        std::vector<double> x{right_};
        for (std::size_t i = 0; i < samples; ++i)
            x.push_back(left_ + (right_ - left_) * static_cast<double>(i) / samples);
        for (std::size_t i = 0; i < std::min(found_.size(), samples); ++i) x.push_back(found_[i].x);
        std::ranges::sort(x);
        x.erase(std::unique(x.begin(), x.end()), x.end());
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
    static std::vector<double> crossings(const Curve& curve, const std::vector<Point>& points, bool whole_parts) {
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

    void add(Feature feature) {
        if (found_.size() == most_features) throw OutOfWork();
        found_.push_back(feature);
    }

    void add_switches(NodeId argument, bool whole_parts) {
        if (!seen_.emplace(argument, whole_parts ? -2 : -1).second) return;
        if ((*graph_)[argument].degree != Degree::none) {
            // The solution decides where this switches. Next to an end no neighbouring interval would show it.
            add({left_, 1e-7 * (right_ - left_)});
            add({right_, 1e-7 * (right_ - left_)});
            return;
        }
        const Curve curve(*graph_, argument, work_);
        std::vector<Point> turns;
        for (const double x : crossings(curve, survey(curve, turns), whole_parts)) add({x, 0});
    }

    /// Where a function of u is at its narrowest: exp(u) where u is largest, tanh(u) and 1/u where |u| is least.
    enum class Shape { peak, step, pole, high_power };

    void add_narrow(NodeId argument, Shape shape) {
        if (!(*graph_)[argument].has_variable || !seen_.emplace(argument, static_cast<int>(shape)).second) return;
        const bool has_states = (*graph_)[argument].degree != Degree::none;
        const NodeId at_fixed_state = graph_->substitute(std::array{argument}, [&](NodeId leaf) {
            return leaf == Graph::variable ? leaf : graph_->constant(0.7);
        })[0];
        const Curve curve(*graph_, at_fixed_state, work_);
        std::vector<Point> places;
        const std::vector<Point> points = survey(curve, places);
        if (shape != Shape::peak && !has_states) {
            for (const double x : crossings(curve, points, false)) places.push_back({x, 0});
        }
        for (const Point& place : places) {
            const double u = place.value;
            const auto has_changed = [&](double x) {
                const double v = curve(x);
                if (shape == Shape::peak) return v < u - 1;
                if (shape == Shape::step) return std::abs(v) > std::abs(u) + 1;
                return shape == Shape::pole ? std::abs(v) > 2 * std::abs(u) : std::abs(v) < 0.9 * std::abs(u);
            };
            if (!std::isfinite(u) || (shape >= Shape::pole && u == 0) || (shape == Shape::step && std::abs(u) > 40))
                continue;
            if (const double width = reach(place.x, has_changed); width > 0) add({place.x, width});
        }
    }

    /// Within a factor of 2, how far from `x` the change sets in; 0 if that is wide, or lost in rounding.
    template <class Test>
    [[nodiscard]] double reach(double x, const Test& has_changed) const {
        const auto changes_within = [&](double width) {
            return (x + width <= right_ && has_changed(x + width)) || (x - width >= left_ && has_changed(x - width));
        };
        double width = (right_ - left_) / 32;
        bool is_narrow = false;
        for (; width > 1e-13 * std::max(right_ - left_, std::abs(x)); width /= 2) {
            const bool changes = changes_within(width);
            if (is_narrow && !changes) return 1.5 * width;
            is_narrow = changes;
        }
        return 0;
    }

    Graph* graph_;
    double left_, right_;
    std::size_t work_ = 0;
    std::set<std::pair<NodeId, int>> seen_;
    std::vector<Feature> found_;
};

}  // namespace

std::optional<std::vector<Feature>> find_features(Graph& graph, std::span<const NodeId> roots, double left,
                                                  double right) {
    try {
        return Search(graph, left, right).run(roots);
    } catch (const OutOfWork&) {
        return std::nullopt;
    }
}

bool is_continuous(Graph& graph, NodeId node, double left, double right) {
    if (graph[node].degree != Degree::none) return false;
    graph.spend(20000);
    const auto features = find_features(graph, std::array{node}, left, right);
    if (!features) return false;
    const Program program(graph, std::array{Graph::variable}, std::array{node});
    const auto change = [&](double x, double step) {
        std::array<double, 2> values{};
        program.run(std::array{std::max(left, x - step)}, {values.data(), 1});
        program.run(std::array{std::min(right, x + step)}, {&values[1], 1});
        return std::pair(std::abs(values[1] - values[0]), std::abs(values[0]));
    };
    return std::ranges::all_of(*features, [&](const Feature& feature) {
        const double step = 1e-14 * std::max(right - left, std::abs(feature.x));
        if (feature.width > 0 || feature.x - step <= left || feature.x + step >= right) return true;
        const auto [near, size] = change(feature.x, step);
        return near <= 1e-3 * change(feature.x, 1e6 * step).first + 1e-13 * size;
    });
}

}  // namespace bvplab

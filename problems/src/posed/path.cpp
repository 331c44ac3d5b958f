#include "posed/path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

namespace bvplab {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double share_of_tolerance = 0.01;
constexpr double least_miss = 30 * epsilon;
/// Enough to close in on a kink or a power. A function that needs more panels than so many times the mesh is noise.
constexpr int most_halvings = 40;
/// A piece that has shrunk below this share of its length at the start is a point, at which many conditions hold.
constexpr double least_stretch = 1e-7;
constexpr std::size_t most_added_panels = 4000;

double slack_at(double from, double to) { return 4 * epsilon * std::max(std::abs(from), std::abs(to)); }

double inside(double from, double to, double t) {
    const double slack = std::min(slack_at(from, to), (to - from) / 4);
    return std::clamp(from + t * (to - from), from + slack, to - slack);
}

/// The user's variable between two stops.
double users_place(const Stop& a, const Stop& b, double s) {
    if (s <= a.right || s >= b.left) return s <= a.right ? a.x : b.x;
    if (a.x == a.right && b.x == b.left) return s;
    if (std::isinf(b.x - a.x)) return std::isinf(a.x) ? b.x + (s - b.left) : a.x + (s - a.right);
    return a.x + (s - a.right) * ((b.x - a.x) / (b.left - a.right));
}

std::vector<double> chebyshev_points(std::size_t count) {
    std::vector<double> t;
    for (std::size_t j = 0; j < count; ++j)
        t.push_back((1 - std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) / static_cast<double>(count))) / 2);
    return t;
}

/// The last two Chebyshev coefficients of values at those points, together.
double last_terms(std::span<const double> values, std::span<const double> t) {
    double last = 0;
    double before = 0;
    for (std::size_t j = 0; j < t.size(); ++j) {
        const double sine = (j % 2 == 0 ? 2 : -2) * std::sqrt(t[j] * (1 - t[j]));
        last += sine * values[j];
        before += 2 * (1 - 2 * t[j]) * sine * values[j];
    }
    return 2 * (std::abs(last) + std::abs(before)) / static_cast<double>(t.size());
}

}  // namespace

Panel Panel::part(double first, double last) const {
    return {std::lerp(from, to, first), std::lerp(from, to, last), std::lerp(standard_from, standard_to, first),
            std::lerp(standard_from, standard_to, last)};
}

bool Panel::can_be_halved() const {
    constexpr double room = 1024;
    return to - from > room * slack_at(from, to) &&
           standard_to - standard_from > room * slack_at(standard_from, standard_to);
}

SolutionPath::SolutionPath(const Solution& solution, std::span<const Stop> stops, std::span<const double> cuts)
    : solution_(&solution) {
    const Mesh& mesh = solution.mesh();
    std::size_t piece = 0;
    for (std::size_t i = 0; i < mesh.intervals(); ++i) {
        while (piece + 2 < stops.size() && mesh[i] >= stops[piece + 1].right) ++piece;
        Panel panel{users_place(stops[piece], stops[piece + 1], mesh[i]),
                    users_place(stops[piece], stops[piece + 1], mesh[i + 1]), mesh[i], mesh[i + 1]};
        if (!panels_.empty()) panel.from = panels_.back().to;
        if (!(panel.to > panel.from)) continue;
        if (std::ranges::binary_search(mesh.breaks(), i)) breaks_.push_back(panel.from);
        for (auto cut = std::ranges::upper_bound(cuts, panel.from); cut != cuts.end() && *cut < panel.to; ++cut) {
            const double share = (*cut - panel.from) / (panel.to - panel.from);
            if (!panel.part(0, share).can_be_halved() || !panel.part(share, 1).can_be_halved()) continue;
            panels_.push_back(panel.part(0, share));
            panel = panel.part(share, 1);
        }
        panels_.push_back(panel);
    }
}

std::vector<Panel> SolutionPath::panels_between(double from, double to) const {
    std::vector<Panel> within;
    for (const Panel& panel : panels_) {
        const auto share = [&](double x) { return std::clamp((x - panel.from) / (panel.to - panel.from), 0.0, 1.0); };
        if (share(to) > share(from)) within.push_back(panel.part(share(from), share(to)));
    }
    return within;
}

std::vector<double> SolutionPath::sample(const Rows& rows, std::size_t count, std::span<const Panel> panels,
                                         std::span<const double> fractions) const {
    std::vector<double> x;
    std::vector<double> s;
    for (const Panel& panel : panels) {
        for (const double t : fractions) {
            x.push_back(inside(panel.from, panel.to, t));
            s.push_back(inside(panel.standard_from, panel.standard_to, t));
        }
    }
    std::vector<double> z(s.size() * solution_->state_count());
    solution_->states(s, z);
    std::vector<double> values(count * x.size());
    if (!x.empty()) rows(x, z, values);
    return values;
}

Solution SolutionPath::fit(const Problem& outline, const Rows& rows, double tolerance) const {
    const std::size_t states = outline.state_count();
    const std::vector<double> t = chebyshev_points(std::max<std::size_t>(6, solution_->series(0, 0).size() + 2));
    std::vector<double> sizes(states);
    std::vector<std::pair<Panel, std::size_t>> done;
    std::vector<double> kept;
    std::vector<Panel> pending = panels_;
    for (int halving = 0; !pending.empty(); ++halving) {
        const std::vector<Panel> panels = std::exchange(pending, {});
        const std::vector<double> values = sample(rows, states, panels, t);
        const std::size_t points = panels.size() * t.size();
        for (std::size_t i = 0; i < values.size(); ++i)
            sizes[i / points] = std::fmax(sizes[i / points], std::abs(values[i]));
        const bool may_halve = tolerance < 1 && halving < most_halvings &&
                               done.size() + 2 * panels.size() < 4 * panels_.size() + most_added_panels;
        for (std::size_t p = 0; p < panels.size(); ++p) {
            bool misses = false;
            for (std::size_t state = 0; may_halve && state < states; ++state)
                misses |= last_terms({&values[state * points + p * t.size()], t.size()}, t) >
                          std::max(share_of_tolerance * tolerance, least_miss) * sizes[state];
            if (misses && panels[p].can_be_halved()) {
                pending.insert(pending.end(), {panels[p].part(0, 0.5), panels[p].part(0.5, 1)});
                continue;
            }
            done.emplace_back(panels[p], kept.size());
            for (std::size_t i = 0; i < t.size() * states; ++i)
                kept.push_back(values[i % states * points + p * t.size() + i / states]);
        }
    }
    std::ranges::sort(done, {}, [](const auto& item) { return item.first.from; });
    std::vector<double> nodes{done[0].first.from};
    std::vector<double> values;
    for (const auto& [panel, first] : done) {
        nodes.push_back(panel.to);
        values.insert(values.end(), &kept[first], &kept[first] + t.size() * states);
    }
    return Solution::from_samples(outline, Mesh(std::move(nodes), breaks_), t, values,
                                  solution_->unknowns().first(outline.unknown_count()));
}

Solution start_from(const Solution& earlier, const Problem& cut, std::span<const Stop> stops, const Rows& rows) {
    constexpr std::size_t intervals = 100;
    const Mesh mesh = Mesh::uniform(cut, intervals);
    const double first = earlier.mesh()[0];
    const double last = earlier.mesh().nodes().back();
    const double length = stops.back().x - stops.front().x;
    const std::vector<double> t = chebyshev_points(4);
    std::vector<double> x;
    std::vector<double> there;
    for (std::size_t i = 0; i < mesh.intervals() * t.size(); ++i) {
        const double s = mesh.point(i / t.size(), t[i % t.size()]);
        const auto next = std::ranges::lower_bound(stops.begin() + 1, stops.end() - 1, s, {}, &Stop::right);
        x.push_back(users_place(*(next - 1), *next, s));
        there.push_back(
            std::clamp(std::isinf(length) ? x.back() : std::lerp(first, last, (x.back() - stops.front().x) / length),
                       first, last));
    }
    std::vector<double> z(x.size() * earlier.state_count());
    earlier.states(there, z);
    std::vector<double> by_state(x.size() * cut.state_count());
    rows(x, z, by_state);
    std::vector<double> values(by_state.size());
    for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = by_state[i % cut.state_count() * x.size() + i / cut.state_count()];
    std::vector<double> unknowns;
    for (const Unknown& unknown : cut.shape().unknowns)
        unknowns.push_back(unknowns.size() < earlier.unknowns().size() ? earlier.unknowns()[unknowns.size()]
                                                                       : unknown.start);
    return Solution::from_samples(cut, mesh, t, values, unknowns);
}

std::string disorder_of(std::span<const Stop> stops, std::span<const std::string> names) {
    for (std::size_t i = 1; i < stops.size(); ++i) {
        if (stops[i].x - stops[i - 1].x > least_stretch * std::min(stops[i].left - stops[i - 1].right, 1e300) ||
            std::isinf(stops[i].x - stops[i - 1].x))
            continue;
        return fmt::format(
            "the solution found has the point {} at {:.6g}, which is not beyond the point {} at {:.6g}. Give the "
            "unknowns other starting values",
            names[i], stops[i].x, names[i - 1], stops[i - 1].x);
    }
    return {};
}

}  // namespace bvplab

#include "core/numbers.hpp"

#include <bvplab/internal/posed.hpp>

namespace bvplab {
namespace {

/// A term that grows towards the end of a window looks like a feature within this share of the window from it.
constexpr double rim_of_window = 1e-3;

ProblemShape without_equations(ProblemShape shape) {
    std::size_t count = shape.eigenvalue_power > 0 ? 0 : shape.unknowns.size();
    for (const Function& function : shape.functions) count += function.order;
    shape.conditions.assign(count, {});
    shape.condition_points.clear();
    shape.jacobian.clear();
    return shape;
}

std::logic_error no_equations() {
    return std::logic_error("a problem with one of the forms that are rewritten can be solved, but not evaluated");
}

}  // namespace

Outline::Outline(ProblemShape shape) : Problem(without_equations(std::move(shape))) {}

std::unique_ptr<Evaluator> Outline::evaluator() const { throw no_equations(); }

void Outline::conditions(std::span<const double> /*values*/, std::span<double> /*g*/,
                         std::span<double> /*jacobian*/) const {
    throw no_equations();
}

const Problem& curve_outline() {
    static const Outline outline({.interval = {0, 1}, .functions = {{"output", 1}}});
    return outline;
}

PosedProblem::PosedProblem(ProblemShape shape, std::unique_ptr<Problem> standard)
    : Outline(std::move(shape)), standard_(std::move(standard)) {}

const Problem& standard_form_of(const Problem& problem) {
    const auto* posed = dynamic_cast<const PosedProblem*>(&problem);
    return posed != nullptr ? posed->standard() : problem;
}

bool has_unknown_points(const Problem& problem) {
    const auto* posed = dynamic_cast<const PosedProblem*>(&problem);
    return posed != nullptr && posed->has_unknown_points();
}

bool has_infinite_end(const Problem& problem) { return std::isinf(problem.left()) || std::isinf(problem.right()); }

std::array<double, 2> finite_part(std::span<const double> interval) {
    if (std::isinf(interval.front())) interval = interval.subspan(1);
    if (std::isinf(interval.back())) interval = interval.first(interval.size() - 1);
    return interval.empty() ? std::array{0.0, 0.0} : std::array{interval.front(), interval.back()};
}

std::array<double, 2> window_of(std::span<const double> interval, double distance) {
    const auto [first, last] = finite_part(interval);
    return {std::isinf(interval.front()) ? first - distance : first,
            std::isinf(interval.back()) ? last + distance : last};
}

std::vector<Feature> features_in_windows(
    std::span<const double> interval, std::span<const double> reaches,
    const std::function<std::optional<std::vector<Feature>>(double from, double to)>& search) {
    std::vector<Feature> all;
    std::array<double, 2> seen{infinity, -infinity};
    const std::array<double, 2> core = finite_part(interval);
    for (const double reach : reaches) {
        if (reach < rim_of_window * std::max(-core[0], core[1])) continue;
        const std::array<double, 2> window = window_of(interval, reach);
        const std::array<double, 2> trusted = window_of(interval, (1 - rim_of_window) * reach);
        const auto found = search(window[0], window[1]);
        if (!found) break;
        for (const Feature& feature : *found) {
            const bool is_new = feature.x < seen[0] || feature.x > seen[1];
            // What is wide in one window may be narrow in the next.
            const auto is_same = [&](const Feature& known) {
                return known.width > 0 && std::abs(known.x - feature.x) <= feature.width;
            };
            const bool has_narrowed = feature.width > 0 && std::ranges::none_of(all, is_same);
            if ((is_new || has_narrowed) && feature.x >= trusted[0] && feature.x <= trusted[1]) all.push_back(feature);
        }
        seen = trusted;
    }
    std::ranges::sort(all, {}, &Feature::x);
    return all;
}

}  // namespace bvplab

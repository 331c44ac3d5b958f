#include "posed/measures.hpp"

#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/tools/minima.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace bvplab {
namespace {

/// What one panel may leave, as a share of the tolerance, and at least and at most.
constexpr double share_for_panel = 1e-3;
constexpr double least_error = 2e-16;
constexpr double most_error = 1e-9;
/// Towards a power of -0.9 at 0, so many halvings gain nine digits.
constexpr int most_end_halvings = 300;
constexpr std::size_t most_pending = 20000;
/// Where panels cannot be halved any more, the last may still leave this share of the tolerance.
constexpr double share_at_rounding = 0.03;
constexpr std::size_t searched_peaks = 6;
constexpr int bits_of_a_peak = 26;

/// The 15 points of Kronrod's rule on [0, 1], with its weights and those of the 7 Gauss points among them.
struct Rule {
    Rule() {
        using Kronrod = boost::math::quadrature::gauss_kronrod<double, 15>;
        for (std::size_t i = 0; i < Kronrod::abscissa().size(); ++i) {
            for (int sign = i == 0 ? 1 : -1; sign <= 1; sign += 2) {
                t.push_back((1 + sign * Kronrod::abscissa().at(i)) / 2);
                fine.push_back(Kronrod::weights().at(i) / 2);
                coarse.push_back(i % 2 == 0 ? boost::math::quadrature::gauss<double, 7>::weights().at(i / 2) / 2 : 0);
            }
        }
    }

    std::vector<double> t, fine, coarse;
};

}  // namespace

double value_on(const SolutionPath& path, const Rows& row, double x, int side) {
    const std::vector<Panel>& panels = path.panels();
    const double slack = 1e-14 * (std::isinf(x) ? 0 : std::abs(x));
    const Panel& panel = *std::ranges::lower_bound(
        panels.begin(), panels.end() - 1, side < 0 ? x - slack : std::nextafter(x + slack, HUGE_VAL), {}, &Panel::to);
    const double t = std::clamp((x - panel.from) / (panel.to - panel.from), 0.0, 1.0);
    return path.sample(row, 1, {&panel, 1}, {&t, 1})[0];
}

double integral_on(const SolutionPath& path, const Rows& row, double from, double to, double tolerance) {
    static const Rule rule;
    std::vector<Panel> pending = path.panels_between(std::min(from, to), std::max(from, to));
    double total = 0;
    double size = 0;
    for (int halving = 0; !pending.empty(); ++halving) {
        const std::vector<Panel> panels = std::exchange(pending, {});
        const std::vector<double> values = path.sample(row, 1, panels, rule.t);
        for (std::size_t i = 0; halving == 0 && i < values.size(); ++i) {
            const Panel& panel = panels[i / rule.t.size()];
            size += (panel.to - panel.from) * rule.fine[i % rule.t.size()] * std::abs(values[i]);
        }
        for (std::size_t p = 0; p < panels.size(); ++p) {
            const auto sum = [&](const std::vector<double>& weights) {
                return (panels[p].to - panels[p].from) *
                       std::inner_product(weights.begin(), weights.end(), &values[p * weights.size()], 0.0);
            };
            const double part = sum(rule.fine);
            const double error = std::abs(part - sum(rule.coarse));
            const bool may_halve =
                halving < most_end_halvings && panels.size() < most_pending && panels[p].can_be_halved();
            if (!std::isfinite(error) || (!may_halve && error > share_at_rounding * std::min(tolerance, 1e-3) * size))
                return NAN;
            if (may_halve && error > std::clamp(share_for_panel * tolerance, least_error, most_error) * size) {
                pending.insert(pending.end(), {panels[p].part(0, 0.5), panels[p].part(0.5, 1)});
            } else {
                total += part;
            }
        }
    }
    return from <= to ? total : -total;
}

double maximum_on(const SolutionPath& path, const Rows& row, double sign) {
    constexpr std::size_t points = 17;
    std::array<double, points> t{};
    for (std::size_t j = 0; j < points; ++j) t.at(j) = static_cast<double>(j) / (points - 1);
    const std::vector<double> values = path.sample(row, 1, path.panels(), t);
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) return NAN;
    std::vector<std::size_t> peaks;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const bool rises = i % points > 0 && sign * values[i - 1] > sign * values[i];
        if (!rises && (i % points + 1 == points || sign * values[i + 1] <= sign * values[i])) peaks.push_back(i);
    }
    std::ranges::sort(peaks, std::greater(), [&](std::size_t i) { return sign * values[i]; });
    double highest = sign * values[peaks[0]];
    for (const std::size_t i : std::span(peaks).first(std::min(searched_peaks, peaks.size()))) {
        const auto depth = [&](double at) {
            return -sign * path.sample(row, 1, {&path.panels()[i / points], 1}, {&at, 1})[0];
        };
        const std::size_t j = i % points;
        highest =
            std::max(highest, -boost::math::tools::brent_find_minima(depth, t.at(j - std::min<std::size_t>(j, 1)),
                                                                     t.at(std::min(j + 1, points - 1)), bits_of_a_peak)
                                   .second);
    }
    return sign * highest;
}

}  // namespace bvplab

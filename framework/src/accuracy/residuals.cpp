#include "accuracy/residuals.hpp"

#include "core/legendre.hpp"

#include <numbers>

namespace bvplab {
namespace {

/// Chebyshev's extreme points, more than the residual of collocation has lobes. With the ends among them, no jump of f
/// can hide beside a node.
constexpr std::size_t points = 12;
/// The two outermost points lie this share of their interval inside, since f may be undefined at an end.
constexpr double off_the_end = 1e-3;

using AtPoints = std::array<double, points>;

struct Rule {
    Rule() {
        for (std::size_t j = 0; j < points; ++j) {
            const double angle = std::numbers::pi * static_cast<double>(j) / (points - 1);
            fractions[j] = (1 - std::cos(angle)) / 2;
        }
        for (std::size_t j = 0; j < points; ++j)
            weights[j] = (fractions[std::min(j + 1, points - 1)] - fractions[std::max<std::size_t>(j, 1) - 1]) / 2;
        for (std::size_t n = 0; n < basis.size(); ++n) {
            std::vector<double> unit(n + 1);
            unit[n] = 1;
            for (std::size_t j = 0; j < points; ++j) basis[n][j] = legendre::sum(unit, 2 * fractions[j] - 1);
        }
    }

    void sum(std::span<const double> series, double* values) const {
        AtPoints sums{};
        for (std::size_t n = 0; n < series.size(); ++n) {
            for (std::size_t j = 0; j < points; ++j) sums[j] += series[n] * basis.at(n)[j];
        }
        std::ranges::copy(sums, values);
    }

    AtPoints fractions{}, weights{};
    std::array<AtPoints, legendre::usual_terms> basis{};
};

/// A series at the points of one interval.
void sample(const Rule& rule, const Mesh& mesh, std::size_t interval, std::span<const double> series, double* values) {
    rule.sum(series, values);
    if (interval == 0) values[0] = legendre::sum(series, 2 * off_the_end - 1);
    if (interval + 1 == mesh.intervals()) values[points - 1] = legendre::sum(series, 1 - 2 * off_the_end);
}

}  // namespace

Residuals relative_residuals(const Problem& problem, const Solution& solution) {
    static const Rule rule;
    const Mesh& mesh = solution.mesh();
    const std::size_t intervals = mesh.intervals();
    std::vector<double> x(intervals * points);
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = mesh.point(i / points, rule.fractions[i % points]);
    x.front() = mesh.point(0, off_the_end);
    x.back() = mesh.point(intervals - 1, 1 - off_the_end);
    Samples samples(problem, x);
    for (std::size_t i = 0; i < intervals; ++i) {
        for (std::size_t state = 0; state < problem.state_count(); ++state)
            sample(rule, mesh, i, solution.series(i, state), &samples.z(state, i * points));
    }
    samples.evaluate(solution.unknowns());

    Residuals found{std::vector<double>(intervals), std::vector<double>(intervals)};
    legendre::Series derivative(solution.series(0, 0).size());
    for (std::size_t i = 0; i < intervals; ++i) {
        AtPoints squares{};
        AtPoints slopes{};
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            std::ranges::copy(solution.series(i, highest_state(problem, function)), derivative.begin());
            legendre::differentiate(derivative.terms(), 2 / mesh.width(i));
            sample(rule, mesh, i, derivative.terms(), slopes.data());
            for (std::size_t j = 0; j < points; ++j) {
                const double f = samples.f(function, i * points + j);
                const double residual = (slopes[j] - f) / (1 + std::abs(f));
                squares[j] += residual * residual;
            }
        }
        double mean = 0;
        for (std::size_t j = 0; j < points; ++j) mean += rule.weights[j] * squares[j];
        found.rms[i] = std::isnan(mean) ? infinity : std::sqrt(mean);
        found.largest[i] = std::isnan(mean) ? infinity : std::sqrt(std::ranges::max(squares));
    }
    return found;
}

std::vector<std::size_t> unbounded_intervals(const Run& run, const Problem& problem, const Solution& solution) {
    std::vector<std::size_t> intervals;
    for (const SingularSide& side : sides_along(problem, run.analysis.singular_sides, solution)) {
        if (side.roughness() < 1) intervals.push_back(side.interval_in(solution.mesh()));
    }
    return intervals;
}

}  // namespace bvplab

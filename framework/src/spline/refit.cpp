#include "spline/refit.hpp"

#include "analysis/condition_fit.hpp"
#include "core/legendre.hpp"
#include "core/solution_algebra.hpp"

#include <numbers>

namespace bvplab {
namespace {

/// The slope is interpolated at so many of Chebyshev's extreme points, which is exact for the collocation polynomials.
constexpr std::size_t slope_points = 11;
constexpr std::size_t refit_terms = slope_points + 1;
/// A change of the slope at one end moves the polynomial by less than this, times the change and the width.
constexpr double reach_of_end_slope = 0.02;
/// Of a function's size: a gap at a node that is only rounding, and would swamp the slope of a narrow interval.
constexpr double rounding_gap = 64 * epsilon;
/// The refit is compared with the solution at so many points in each of the solution's intervals.
constexpr std::size_t comparisons = 5;
/// Of a function's range: how far the outline of a guess may lie from it.
constexpr double outline_tolerance = 1e-3;

using Slopes = std::array<double, slope_points>;

/// From the slopes at the points to the series of their integral from -1.
struct Integration {
    Integration() {
        Slopes t{};
        for (std::size_t j = 0; j < slope_points; ++j) {
            t[j] = -std::cos(std::numbers::pi * static_cast<double>(j) / (slope_points - 1));
            fractions[j] = (1 + t[j]) / 2;
        }
        for (std::size_t j = 0; j < slope_points; ++j) {
            Slopes unit{};
            Slopes series{};
            unit[j] = 1;
            legendre::interpolate(t, unit, 1, series);
            // The integral of P[n] is (P[n+1] - P[n-1]) / (2n + 1), and that of P[0] is P[1] + P[0].
            for (std::size_t n = 0; n < slope_points; ++n) {
                const double share = series[n] / static_cast<double>(2 * n + 1);
                rows[j][n + 1] += share;
                rows[j][n == 0 ? 0 : n - 1] += n == 0 ? share : -share;
            }
        }
    }

    Slopes fractions{};
    std::array<std::array<double, refit_terms>, slope_points> rows{};
};

Solution derivative_of(const Problem& problem, const Solution& solution) {
    const std::span<const double> all = coefficients_of(solution);
    std::vector<double> coefficients(all.begin(), all.end());
    const std::size_t terms = solution.series(0, 0).size();
    for (std::size_t k = 0; k * terms < all.size(); ++k) {
        legendre::differentiate(std::span(coefficients).subspan(k * terms, terms),
                                2 / solution.mesh().width(k / problem.state_count()));
    }
    return {problem, solution.mesh(), std::move(coefficients), solution.unknowns()};
}

class Fitter {
public:
    Fitter(const Problem& problem, const Solution& solution, double allowed_error, double allowed_residual)
        : problem_(&problem),
          solution_(&solution),
          derivative_(derivative_of(problem, solution)),
          sizes_(magnitudes(problem, solution)),
          allowed_error_(allowed_error),
          allowed_residual_(allowed_residual) {}

    [[nodiscard]] Mesh mesh_of(std::vector<double> nodes) const {
        std::vector<double> breaks = break_points(solution_->mesh());
        std::erase_if(breaks, [&](double x) { return !std::ranges::binary_search(nodes, x); });
        return Mesh(std::move(nodes), breaks);
    }

    /// A plain interval lies within one of the solution's, and keeps that polynomial as it is.
    [[nodiscard]] Refit fit(const Mesh& mesh, const std::vector<bool>& is_plain) const {
        static const Integration integration;
        const std::size_t functions = problem_->function_count();
        const std::size_t intervals = mesh.intervals();
        std::vector<double> x(intervals * slope_points);
        for (std::size_t i = 0; i < intervals; ++i) {
            for (std::size_t j = 0; j < slope_points; ++j)
                x[i * slope_points + j] = mesh[i] + mesh.width(i) * integration.fractions[j];
            x[(i + 1) * slope_points - 1] = std::nextafter(mesh[i + 1], -infinity);
        }
        std::vector<double> slopes(functions * x.size());
        derivative_.states(x, slopes);
        const Samples ends = at_ends(mesh);

        std::vector<double> coefficients(intervals * functions * refit_terms);
        for (std::size_t i = 0; i < intervals; ++i) {
            for (std::size_t k = 0; k < functions; ++k) {
                const std::span<double> own(&slopes[k * x.size() + i * slope_points], slope_points);
                if (!is_plain[i]) {
                    take_if_near(own.front(), ends.f(k, 2 * i), mesh.width(i), sizes_[k]);
                    take_if_near(own.back(), ends.f(k, 2 * i + 1), mesh.width(i), sizes_[k]);
                }
                const std::span<double> series(&coefficients[(i * functions + k) * refit_terms], refit_terms);
                // With the first slope taken out, rounding in the higher terms is relative to the slope's change.
                for (std::size_t j = 1; j < slope_points; ++j) {
                    const double step = (own[j] - own[0]) * mesh.width(i) / 2;
                    for (std::size_t n = 0; n < refit_terms; ++n) series[n] += step * integration.rows[j][n];
                }
                series[0] += own[0] * mesh.width(i) / 2;
                series[1] += own[0] * mesh.width(i) / 2;
                series[0] += ends.z(k, 2 * i);
                const double gap = ends.z(k, 2 * i + 1) - legendre::sum(series, 1);
                if (!is_plain[i] && std::abs(gap) > rounding_gap * sizes_[k]) close(gap, series);
            }
        }
        Solution fitted(*problem_, mesh, std::move(coefficients), solution_->unknowns());
        Residuals residuals = relative_residuals(*problem_, fitted);
        return {std::move(fitted), std::move(residuals)};
    }

    [[nodiscard]] std::vector<bool> misses(const Refit& fitted) const {
        const Mesh& mesh = fitted.solution.mesh();
        std::vector<bool> has_missed(mesh.intervals());
        for (std::size_t i = 0; i < mesh.intervals(); ++i)
            has_missed[i] = fitted.residuals.largest[i] > allowed_residual_;
        const Mesh& own = solution_->mesh();
        std::vector<double> x(own.intervals() * comparisons);
        for (std::size_t j = 0; j < x.size(); ++j)
            x[j] = own.point(j / comparisons, (static_cast<double>(j % comparisons) + 0.5) / comparisons);
        std::vector<double> wanted(x.size() * problem_->function_count());
        std::vector<double> found(wanted.size());
        solution_->states(x, wanted);
        fitted.solution.states(x, found);
        for (std::size_t j = 0; j < found.size(); ++j) {
            if (!(std::abs(found[j] - wanted[j]) <= allowed_error_ * sizes_[j / x.size()]))
                has_missed[mesh.interval_at(x[j % x.size()])] = true;
        }
        return has_missed;
    }

private:
    /// The solution and f at both ends of each interval.
    [[nodiscard]] Samples at_ends(const Mesh& mesh) const {
        std::vector<double> nodes(2 * mesh.intervals());
        std::vector<double> inside(nodes.size());
        for (std::size_t j = 0; j < nodes.size(); ++j) {
            nodes[j] = mesh[(j + 1) / 2];
            inside[j] = mesh.point(j / 2, static_cast<double>(j % 2));
        }
        Samples samples(*problem_, inside);
        solution_->states(nodes, samples.states());
        samples.evaluate(solution_->unknowns());
        return samples;
    }

    void take_if_near(double& slope, double f, double width, double size) const {
        const double change = std::abs(f - slope);
        if (change <= allowed_residual_ * (1 + std::abs(f)) &&
            reach_of_end_slope * change * width <= allowed_error_ * size / 4)
            slope = std::isfinite(f) ? f : slope;
    }

    /// Adds gap (2 + 3 t - t^3) / 4, which leaves the left end and both slopes as they are.
    static void close(double gap, std::span<double> series) {
        series[0] += 0.5 * gap;
        series[1] += 0.6 * gap;
        series[3] -= 0.1 * gap;
    }

    const Problem* problem_;
    const Solution* solution_;
    Solution derivative_;
    PerQuantity sizes_;
    double allowed_error_, allowed_residual_;
};

}  // namespace

Refit refit(const Problem& problem, const Solution& solution, std::span<const double> wanted, double allowed_error,
            double allowed_residual) {
    const Fitter fitter(problem, solution, allowed_error, allowed_residual);
    Mesh mesh = fitter.mesh_of({wanted.begin(), wanted.end()});
    std::vector<bool> is_plain(mesh.intervals());
    // Each round adds nodes or makes intervals plain, and both come to an end.
    for (;;) {
        Refit fitted = fitter.fit(mesh, is_plain);
        const std::vector<bool> has_missed = fitter.misses(fitted);
        std::vector<double> nodes(mesh.nodes().begin(), mesh.nodes().end());
        for (const double x : solution.mesh().nodes()) {
            const std::size_t i = mesh.interval_at(x);
            if (has_missed[i] && x > mesh[i] && x < mesh[i + 1]) nodes.push_back(x);
        }
        if (nodes.size() > mesh.nodes().size()) {
            std::ranges::sort(nodes);
            mesh = fitter.mesh_of(std::move(nodes));
            is_plain.assign(mesh.intervals(), false);
            continue;
        }
        const std::vector<bool> was_plain = is_plain;
        for (std::size_t i = 0; i < is_plain.size(); ++i) is_plain[i] = is_plain[i] || has_missed[i];
        if (is_plain == was_plain) return fitted;
    }
}

/// The algorithm of Douglas and Peucker (1973).
Solution outline_of_guess(const Problem& problem, std::span<const double> nodes, std::span<const double> values) {
    const std::size_t functions = problem.function_count();
    const auto row = [&](std::size_t k) { return values.subspan(k * nodes.size(), nodes.size()); };
    std::vector<double> allowed(functions);
    for (std::size_t k = 0; k < functions; ++k) {
        const auto [least, most] = std::ranges::minmax(row(k));
        allowed[k] = outline_tolerance * (most - least);
    }
    std::vector<std::size_t> kept{0};
    for (std::vector<std::size_t> ahead{nodes.size() - 1}; !ahead.empty();) {
        const std::size_t first = kept.back();
        const std::size_t last = ahead.back();
        std::pair<double, std::size_t> worst{1, last};
        for (std::size_t k = 0; k < functions; ++k) {
            const std::span<const double> y = row(k);
            const double slope = (y[last] - y[first]) / (nodes[last] - nodes[first]);
            for (std::size_t i = first + 1; i < last && allowed[k] > 0; ++i)
                worst =
                    std::max(worst, {std::abs(y[first] + slope * (nodes[i] - nodes[first]) - y[i]) / allowed[k], i});
        }
        if (worst.second == last) ahead.pop_back();
        (worst.second == last ? kept : ahead).push_back(worst.second);
    }
    std::vector<double> x;
    std::vector<double> y;
    for (const std::size_t i : kept) {
        x.push_back(nodes[i]);
        for (std::size_t k = 0; k < functions; ++k) y.push_back(row(k)[i]);
    }
    return Solution::from_elements(problem, Mesh(std::move(x)), y, 1, starting_unknowns(problem));
}

}  // namespace bvplab

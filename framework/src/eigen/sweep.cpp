#include "eigen/sweep.hpp"

#include "core/numbers.hpp"
#include "eigen/window.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// Of a window's radius: two windows agree on an eigenvalue to well within this.
constexpr double clearance = 1e-3;
/// The first shift lies this far below the floor, in units and as a share of the floor. No usual spectrum has an
/// eigenvalue just there.
constexpr double units_below_floor = 0.37;
constexpr double share_below_floor = 0.01;
/// A window is asked for this many eigenvalues, and for a few beyond those needed, which make its radius safe.
constexpr std::size_t smallest_window = 8;
constexpr std::size_t largest_window = 16;
constexpr std::size_t spare_eigenvalues = 3;
constexpr int most_empty_windows = 12;
/// A window that leaves a gap is taken back to this share of its distance from the edge.
constexpr double retreat = 0.3;
/// How far beyond the edge the next shift lies, in radii. Where eigenvalues lie thick, the next window reaches back
/// about as far as this one reached forward; the first had eigenvalues on one side only, and so is twice as wide.
constexpr double advance_in_a_gap = 0.01;
constexpr double advance_from_first = 0.45;
constexpr double advance = 0.8;

/// Shifts below the spectrum lie this factor apart, so an eigenvalue down there is at least twice as near to one of
/// them as the rest of the spectrum, and well within the second share of its depth.
constexpr double depth_ratio = 3;
constexpr double near_the_shift = 0.8;
/// A second shift, this share of the depth from an eigenvalue, must find it again.
constexpr double confirming_offset = 0.02;
/// An interval holds no state that is this many times thinner than itself.
constexpr double states_per_interval = 10;
/// The shifts go at least this many times as deep as the lowest eigenvalue, and never below so many units.
constexpr double least_depth = 100;
constexpr double greatest_depth = 1e40;

/// Polishing ends at the first relative step, or below the second once the steps no longer halve.
constexpr double polished = 1e-12;
constexpr double polished_to_rounding = 1e-8;
constexpr int most_polishing_steps = 40;

/// Moves a bound down until no eigenvalue lies so near it that two windows might disagree on its side.
double clear_of(const SpectralWindow& window, double bound) {
    const auto is_near = [&](const Candidate& c) { return std::abs(c.mu.real() - bound) < clearance * window.radius; };
    for (std::size_t step = 0; step <= 2 * window.found.size() && std::ranges::any_of(window.found, is_near); ++step)
        bound -= 2 * clearance * window.radius;
    return bound;
}

}  // namespace

std::vector<EigenPair> sweep_upward(Pencil& pencil, double floor, std::size_t count) {
    std::vector<EigenPair> pairs;
    double edge = -infinity;  // All eigenvalues below it are in `pairs`.
    double shift = floor - units_below_floor * pencil.unit() - share_below_floor * std::abs(floor);
    for (int idle = 0; pairs.size() < count && idle < most_empty_windows; ++idle) {
        pencil.move_to(shift);
        shift = pencil.shift();
        SpectralWindow window = window_at_shift(
            pencil, std::clamp(count - pairs.size() + spare_eigenvalues, smallest_window, largest_window));
        if (!std::isfinite(window.radius)) break;
        if (std::isfinite(edge) && shift - window.radius > edge) {
            shift = edge + retreat * (shift - edge);
            continue;
        }
        std::ranges::stable_sort(window.found, {}, [](const Candidate& c) { return c.mu.real(); });
        const double next_edge = std::max(edge, clear_of(window, shift + window.radius));
        std::size_t in_upper_half = 0;
        for (const Candidate& candidate : window.found) {
            const double mu = candidate.mu.real();
            if (mu < edge || mu >= next_edge) continue;
            pairs.push_back({candidate.mu, pairs.size() < count ? pencil.function_of(candidate.u, mu) : Solution()});
            in_upper_half += mu > shift + window.radius / 2 ? 1 : 0;
            idle = 0;
        }
        const double reach = in_upper_half == 0 ? advance_in_a_gap : std::isfinite(edge) ? advance : advance_from_first;
        edge = next_edge;
        shift = edge + reach * window.radius;
    }
    return pairs;
}

std::optional<double> search_downward(Pencil& pencil, double lowest, const Asymptotics& asymptotics, const Mesh& mesh) {
    double narrowest = infinity;
    for (std::size_t i = 0; i < mesh.intervals(); ++i) narrowest = std::min(narrowest, mesh.width(i));
    const double resolved = pencil.unit() * std::pow(states_per_interval * (mesh.nodes().back() - mesh[0]) / narrowest,
                                                     1 / asymptotics.exponent);
    const double deepest = std::min(std::max(resolved, least_depth * std::abs(lowest)), greatest_depth * pencil.unit());
    std::optional<double> found;
    const double first_depth = pencil.unit() / 2 + share_below_floor * std::abs(lowest);
    for (int step = 0; first_depth * std::pow(depth_ratio, step) < deepest; ++step) {
        const double depth = first_depth * std::pow(depth_ratio, step);
        pencil.move_to(lowest - depth);
        const auto mu = prominent_eigenvalue(pencil, near_the_shift * depth);
        if (!mu) continue;
        // So far down rounding makes eigenvalues of its own, but those move with the shift.
        pencil.move_to(mu->real() - confirming_offset * depth);
        const auto again = prominent_eigenvalue(pencil, infinity);
        if (again && std::abs(*again - *mu) < confirming_offset * depth / 2)
            found = std::min(found.value_or(infinity), mu->real());
    }
    return found;
}

/// Inverse iteration for a nonlinear eigenproblem (Ruhe, SIAM J. Numer. Anal. 10, 1973).
double polish(Pencil& pencil, const EigenPair& start) {
    double mu = start.mu.real();
    std::vector<double> u = pencil.vector_of(start.function);
    std::vector<double> y(u.size());
    double last_step = infinity;
    for (int iteration = 0; iteration < most_polishing_steps; ++iteration) {
        pencil.move_to(mu);
        pencil.apply_locally(u, y);
        const double step = pencil.distance_to_eigenvalue(u, y);
        if (!std::isfinite(step)) break;
        mu = pencil.shift() + step;
        for (std::size_t i = 0; i < u.size(); ++i) u[i] = y[i] * step;
        const double relative = std::abs(step) / std::max(std::abs(mu), pencil.unit());
        if (relative < polished || (relative < polished_to_rounding && std::abs(step) > last_step / 2)) return mu;
        last_step = std::abs(step);
    }
    throw PencilFailure{
        {Status::not_converged,
         fmt::format("the refinement of the eigenvalue near {:.6g} did not converge", start.mu.real())}};
}

}  // namespace bvplab

#include "eigen/sweep.hpp"

#include "core/numbers.hpp"
#include "eigen/window.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// Moves a bound down until no eigenvalue lies so near it that two windows might disagree on its side.
double clear_of(const Window& window, double bound) {
    const auto is_near = [&](const Candidate& c) { return std::abs(c.mu.real() - bound) < 1e-3 * window.radius; };
    for (std::size_t step = 0; step <= 2 * window.found.size() && std::ranges::any_of(window.found, is_near); ++step)
        bound -= 2e-3 * window.radius;
    return bound;
}

}  // namespace

std::vector<EigenPair> sweep_upward(Pencil& pencil, double floor, std::size_t count) {
    std::vector<EigenPair> pairs;
    double edge = -infinity;  // All eigenvalues below it are in `pairs`.
    double shift = floor - 0.37 * pencil.unit() - 0.01 * std::abs(floor);
    for (int idle = 0; pairs.size() < count && idle < 12; ++idle) {
        pencil.move_to(shift);
        shift = pencil.shift();
        Window window = window_at_shift(pencil, std::clamp<std::size_t>(count - pairs.size() + 3, 8, 16));
        if (!std::isfinite(window.radius)) break;
        if (std::isfinite(edge) && shift - window.radius > edge) {
            shift = edge + 0.3 * (shift - edge);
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
        // Where eigenvalues lie thick the next window reaches back as far as this one reached forward.
        const double reach = in_upper_half == 0 ? 0.01 : std::isfinite(edge) ? 0.8 : 0.45;
        edge = next_edge;
        shift = edge + reach * window.radius;
    }
    return pairs;
}

/// The shifts are a factor of 3 apart, so an eigenvalue down there is at least twice as near to one of them as
/// the rest of the spectrum.
std::optional<double> search_downward(Pencil& pencil, double lowest, const Asymptotics& asymptotics, const Mesh& mesh) {
    double narrowest = infinity;
    for (std::size_t i = 0; i < mesh.intervals(); ++i) narrowest = std::min(narrowest, mesh.width(i));
    const double resolved =
        pencil.unit() * std::pow(10 * (mesh.nodes().back() - mesh[0]) / narrowest, 1 / asymptotics.exponent);
    const double deepest = std::min(std::max(resolved, 100 * std::abs(lowest)), 1e40 * pencil.unit());
    std::optional<double> found;
    const double first_depth = 0.5 * pencil.unit() + 0.01 * std::abs(lowest);
    for (int step = 0; first_depth * std::pow(3, step) < deepest; ++step) {
        const double depth = first_depth * std::pow(3, step);
        pencil.move_to(lowest - depth);
        const auto mu = prominent_eigenvalue(pencil);
        if (mu && std::abs(*mu - pencil.shift()) < 0.8 * depth) found = std::min(found.value_or(infinity), mu->real());
    }
    return found;
}

/// Inverse iteration for a nonlinear eigenproblem (Ruhe, SIAM J. Numer. Anal. 10, 1973).
EigenPair refine(Pencil& pencil, const EigenPair& start) {
    double mu = start.mu.real();
    std::vector<double> u = pencil.vector_of(start.function);
    std::vector<double> y(u.size());
    double last_step = infinity;
    for (int iteration = 0; iteration < 40; ++iteration) {
        pencil.move_to(mu);
        pencil.apply_locally(u, y);
        const std::vector<double> scales = pencil.entry_scales(u);
        double along = 0;
        double size = 0;
        for (std::size_t i = 0; i < u.size(); ++i) {
            along += u[i] / scales[i] * y[i] / scales[i];
            size += u[i] / scales[i] * u[i] / scales[i];
        }
        const double step = size / along;
        if (!std::isfinite(step)) break;
        mu = pencil.shift() + step;
        for (std::size_t i = 0; i < u.size(); ++i) u[i] = y[i] * step;
        const double relative = std::abs(step) / std::max(std::abs(mu), pencil.unit());
        if (relative < 1e-12 || (relative < 1e-8 && std::abs(step) > last_step / 2))
            return {mu, pencil.function_of(u, mu)};
        last_step = std::abs(step);
    }
    throw PencilFailure{
        {Status::not_converged,
         fmt::format("the refinement of the eigenvalue near {:.6g} did not converge", start.mu.real())}};
}

}  // namespace bvplab

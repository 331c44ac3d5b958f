#include "accuracy/local_errors.hpp"

#include "core/legendre.hpp"

namespace bvplab {
namespace {

/// Interpolating at p points errs by about 2 (h / 4)^p |u^(p)| / p!. As in de Boor's method, u^(p) comes from the
/// differences of u^(p-1) between neighbouring intervals. The Legendre coefficient c of degree d = p - 1 gives
/// u^(d) = c (2d - 1)!! (2 / h)^d.
void interpolation_errors(const Solution& solution, std::span<const double> allowed, LocalErrors& errors) {
    const Mesh& mesh = solution.mesh();
    const auto degree = static_cast<std::size_t>(errors.power - 1);
    double constant = 2.0 / errors.power;
    for (std::size_t d = 1; d <= degree; ++d) constant *= static_cast<double>(2 * d - 1) / static_cast<double>(2 * d);
    for (std::size_t piece = 0; piece + 1 < mesh.breaks().size(); ++piece) {
        for (std::size_t i = mesh.breaks()[piece]; i + 1 < mesh.breaks()[piece + 1]; ++i) {
            const double ratio = mesh.width(i) / mesh.width(i + 1);
            double ratio_to_degree = 1;
            for (std::size_t d = 0; d < degree; ++d) ratio_to_degree *= ratio;
            double change = 0;
            for (std::size_t state = 0; state < solution.state_count(); ++state) {
                const double step =
                    solution.series(i + 1, state)[degree] * ratio_to_degree - solution.series(i, state)[degree];
                change = std::max(change, std::abs(step) / allowed[state]);
            }
            change *= constant / (1 + ratio);
            errors.ratios[i] = std::max(errors.ratios[i], change * ratio);
            errors.ratios[i + 1] = change / ratio_to_degree;
        }
    }
}

/// A method misses the part of a power t^a that lies next to t = 0, and a second solve misses nearly the same.
void add_singular_errors(const Run& run, const Problem& problem, const Solution& solution, const PerQuantity& allowed,
                         LocalErrors& errors) {
    // The mesh is designed for less than this part, since the second solve's difference will be added to it.
    constexpr double caution = 3;
    for (const SingularSide& side : sides_along(problem, run.analysis.singular_sides, solution)) {
        const std::size_t interval = side.interval_in(solution.mesh());
        const double power = side.roughness();
        errors.rough.push_back({interval, side.x, power});
        if (power == 1) continue;
        double change = 0;
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            const std::size_t state = highest_state(problem, function);
            const std::span<const double> series = solution.series(interval, state);
            change = std::max(change, std::abs(legendre::sum(series, 1) - legendre::sum(series, -1)) / allowed[state]);
        }
        const double missed = change * missed_share(power, run.traits().gap_at_nodes());
        errors.ratios[interval] = std::max(errors.ratios[interval], caution * missed);
        errors.unseen += missed;
    }
}

}  // namespace

/// The computed state starts about where the true one is at the nearest point that the method samples.
double missed_share(double power, double gap) { return std::pow(gap, power) / (1 - std::pow(gap, power)); }

std::size_t LocalErrors::worst_interval() const {
    return static_cast<std::size_t>(std::ranges::max_element(ratios) - ratios.begin());
}

void LocalErrors::include(const LocalErrors& other) {
    for (std::size_t i = 0; i < ratios.size(); ++i) ratios[i] = std::max(ratios[i], other.ratios[i]);
    for (std::size_t i = 0; i < rough.size(); ++i) rough[i].power = std::min(rough[i].power, other.rough[i].power);
    unseen = std::max(unseen, other.unseen);
}

LocalErrors local_errors(const Run& run, const Problem& problem, const Solution& solution, const PerQuantity& allowed) {
    LocalErrors errors{std::vector<double>(solution.mesh().intervals())};
    errors.power = run.methods.discretization().local_errors(solution, allowed, errors.ratios);
    errors.is_own = errors.power > 0;
    if (!errors.is_own) {
        errors.power = std::min(run.traits().order.between_nodes, static_cast<int>(solution.series(0, 0).size()));
        interpolation_errors(solution, allowed, errors);
    }
    add_singular_errors(run, problem, solution, allowed, errors);
    for (double& ratio : errors.ratios) ratio = ratio < largest_error_ratio ? ratio : largest_error_ratio;
    return errors;
}

}  // namespace bvplab

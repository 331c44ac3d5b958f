#include "drivers/indicator.hpp"

#include "core/numbers.hpp"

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

}  // namespace

double LocalErrors::worst() const { return ratios[worst_interval()]; }

std::size_t LocalErrors::worst_interval() const {
    return static_cast<std::size_t>(std::ranges::max_element(ratios) - ratios.begin());
}

LocalErrors local_errors(const Run& run, const Solution& solution, std::span<const double> allowed) {
    LocalErrors errors{std::vector<double>(solution.mesh().intervals())};
    errors.power = run.methods.discretization().local_errors(solution, allowed, errors.ratios);
    errors.is_own = errors.power > 0;
    if (!errors.is_own) {
        errors.power = std::min(run.order.between_nodes, static_cast<int>(solution.series(0, 0).size()));
        interpolation_errors(solution, allowed, errors);
    }
    for (double& ratio : errors.ratios) ratio = ratio < 1e30 ? ratio : 1e30;
    return errors;
}

}  // namespace bvplab

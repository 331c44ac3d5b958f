#include "analysis/poles.hpp"

namespace bvplab {

std::optional<double> crossed_pole(const Problem& problem, const Solution& solution) {
    // A denominator may vanish at an end, with either sign of rounding, so the outer points stay a little inside.
    constexpr double inside = 1e-3;
    if (problem.shape().denominators == 0) return std::nullopt;
    const Mesh& mesh = solution.mesh();
    const std::size_t count = mesh.intervals() + 2;
    std::vector<double> work(count * (1 + problem.state_count() + problem.shape().denominators));
    const std::span<double> x(work.data(), count);
    const std::span<double> z(&work[count], count * problem.state_count());
    const std::span<double> values = std::span(work).subspan(count + z.size());
    for (std::size_t i = 0; i < mesh.intervals(); ++i) x[i + 1] = mesh.point(i, 0.5);
    x[0] = mesh.point(0, inside);
    x[count - 1] = mesh.point(mesh.intervals() - 1, 1 - inside);
    solution.states(x, z);
    problem.denominators(x, z, solution.unknowns(), values);
    for (std::size_t i = 1; i < values.size(); ++i) {
        const bool changes_sign = (values[i - 1] < 0 && values[i] > 0) || (values[i - 1] > 0 && values[i] < 0);
        if (changes_sign && i % count != 0) return x[i % count];
    }
    return std::nullopt;
}

}  // namespace bvplab

#include "core/solution_algebra.hpp"

#include "core/legendre.hpp"

#include <array>

namespace bvplab {
namespace {

/// A longer series may hold whole waves, of which its ends and its mean show nothing.
constexpr std::size_t short_series = 20;

double largest_inside(std::span<const double> series) {
    double largest = 0;
    for (std::size_t j = 1; j < series.size(); ++j) {
        const double t = 2 * static_cast<double>(j) / static_cast<double>(series.size()) - 1;
        largest = std::max(largest, std::abs(legendre::sum(series, t)));
    }
    return largest;
}

}  // namespace

std::span<const double> coefficients_of(const Solution& solution) {
    const std::span<const double> first = solution.series(0, 0);
    return {first.data(), solution.mesh().intervals() * solution.state_count() * first.size()};
}

Solution combination(const Problem& problem, double factor, const Solution& a, double other_factor, const Solution& b) {
    const auto combined = [&](std::span<const double> first, std::span<const double> second) {
        std::vector<double> sum(first.size());
        for (std::size_t i = 0; i < sum.size(); ++i) sum[i] = factor * first[i] + other_factor * second[i];
        return sum;
    };
    return {problem, a.mesh(), combined(coefficients_of(a), coefficients_of(b)), combined(a.unknowns(), b.unknowns())};
}

Solution resampled(const Problem& problem, const Solution& solution, const Mesh& mesh) {
    constexpr std::array fractions{0.02, 0.25, 0.5, 0.75, 0.98};
    const std::size_t states = problem.state_count();
    std::vector<double> values(mesh.intervals() * fractions.size() * states);
    for (std::size_t i = 0; i < mesh.intervals() * fractions.size(); ++i) {
        const double x = mesh.point(i / fractions.size(), fractions.at(i % fractions.size()));
        solution.states({&x, 1}, {&values[i * states], states});
    }
    return Solution::from_samples(problem, mesh, fractions, values, solution.unknowns());
}

Solution part_of(const Problem& problem, const Solution& solution, std::size_t first, std::size_t last) {
    const Mesh& mesh = solution.mesh();
    const std::span<const double> nodes = mesh.nodes().subspan(first, last - first + 1);
    std::vector<double> breaks = break_points(mesh);
    std::erase_if(breaks, [&](double x) { return x < nodes.front() || x > nodes.back(); });
    const std::size_t each = coefficients_of(solution).size() / mesh.intervals();
    const std::span<const double> kept = coefficients_of(solution).subspan(first * each, (last - first) * each);
    return {problem, Mesh({nodes.begin(), nodes.end()}, breaks), {kept.begin(), kept.end()}, solution.unknowns()};
}

PerQuantity quantities_at(const Solution& solution, double x) {
    PerQuantity values(solution.state_count());
    solution.states({&x, 1}, values);
    values.insert(values.end(), solution.unknowns().begin(), solution.unknowns().end());
    return values;
}

PerQuantity magnitudes(const Problem& problem, const Solution& solution) {
    PerQuantity sizes(problem);
    if (solution.empty()) return sizes;
    for (std::size_t state = 0; state < problem.state_count(); ++state) {
        double size = 0;
        for (std::size_t i = 0; i < solution.mesh().intervals(); ++i) {
            const auto c = solution.series(i, state);
            double even = c[0];
            double odd = 0;
            for (std::size_t n = 2; n < c.size(); n += 2) even += c[n];
            for (std::size_t n = 1; n < c.size(); n += 2) odd += c[n];
            const double at_ends = std::abs(even) + std::abs(odd);
            size = std::isnan(at_ends) ? infinity : std::max({size, at_ends, std::abs(c[0])});
            if (c.size() > short_series) size = std::max(size, largest_inside(c));
        }
        sizes[state] = size;
    }
    for (std::size_t i = 0; i < problem.unknown_count(); ++i)
        sizes[problem.state_count() + i] = std::abs(solution.unknowns()[i]);
    return sizes;
}

std::vector<double> break_points(const Mesh& mesh) {
    std::vector<double> points;
    for (const std::size_t node : mesh.breaks()) points.push_back(mesh[node]);
    return points;
}

Mesh coarsened(const Mesh& mesh) {
    std::vector<double> nodes;
    std::vector<double> breaks;
    for (std::size_t piece = 0; piece + 1 < mesh.breaks().size(); ++piece) {
        breaks.push_back(mesh[mesh.breaks()[piece]]);
        for (std::size_t node = mesh.breaks()[piece]; node < mesh.breaks()[piece + 1]; node += 2)
            nodes.push_back(mesh[node]);
    }
    nodes.push_back(mesh.nodes().back());
    return Mesh(std::move(nodes), breaks);
}

}  // namespace bvplab

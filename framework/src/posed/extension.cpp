#include "posed/extension.hpp"

#include "analysis/conditions.hpp"
#include "core/solution_algebra.hpp"
#include "posed/reach.hpp"

namespace bvplab {
namespace {

constexpr double growth_of_new_intervals = 1.4;

}  // namespace

std::array<bool, 2> infinite_sides(const Problem& problem) {
    return {std::isinf(problem.left()), std::isinf(problem.right())};
}

Degrees degrees_by_conditions(const Problem& problem) {
    Degrees degrees;
    for (std::size_t side = 0; side < 2; ++side)
        degrees.at(side).resize(infinite_sides(problem).at(side) ? problem.function_count() : 0);
    for (std::size_t condition = 0; condition < problem.shape().conditions.size(); ++condition) {
        const auto readings = readings_of(problem, condition);
        if (readings.size() == 1 && std::isinf(readings[0].x))
            degrees.at(readings[0].x > 0 ? 1 : 0)[readings[0].function] = readings[0].derivative;
    }
    return degrees;
}

Mesh extended_mesh(const Problem& problem, const Mesh& mesh, Ends ends) {
    const Ends core = finite_part(problem.shape().interval);
    std::vector<double> nodes(mesh.nodes().begin(), mesh.nodes().end());
    const std::array<double, 2> old_ends{nodes.front(), nodes.back()};
    for (std::size_t side = 0; side < 2; ++side) {
        if (ends.at(side) == old_ends.at(side)) continue;
        const double factor = (ends.at(side) - core.at(side)) / (old_ends.at(side) - core.at(side));
        const int count = static_cast<int>(std::ceil(std::log(factor) / std::log(growth_of_new_intervals)));
        for (int i = 1; i < count; ++i)
            nodes.push_back(moved_out(problem, old_ends, std::pow(factor, static_cast<double>(i) / count)).at(side));
        nodes.push_back(ends.at(side));
    }
    std::ranges::sort(nodes);
    std::vector<double> breaks = break_points(mesh);
    std::erase_if(breaks, [&](double x) { return x == old_ends[0] || x == old_ends[1]; });
    return Mesh(std::move(nodes), breaks);
}

Solution extended(const Problem& problem, const Solution& solution, const Degrees& degrees, Ends ends) {
    if (ends == Ends{solution.mesh()[0], solution.mesh().nodes().back()}) return solution;
    return resampled(problem, with_tails(problem, solution, degrees), extended_mesh(problem, solution.mesh(), ends));
}

}  // namespace bvplab

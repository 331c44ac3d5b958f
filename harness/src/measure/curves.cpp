#include "measure/curves.hpp"

#include <algorithm>
#include <cmath>

namespace harness {

std::vector<double> drawing_points(const bvplab::Mesh& mesh, std::size_t count) {
    const std::size_t half = count / 2;
    std::vector<double> x{mesh.nodes().back()};
    for (std::size_t i = 0; i < half; ++i) {
        const double share = static_cast<double>(i) / static_cast<double>(half);
        const double place = share * static_cast<double>(mesh.intervals());
        const auto interval = static_cast<std::size_t>(place);
        x.push_back(mesh[0] + share * (mesh.nodes().back() - mesh[0]));
        x.push_back(mesh[interval] + (place - static_cast<double>(interval)) * mesh.width(interval));
    }
    std::ranges::sort(x);
    x.erase(std::unique(x.begin(), x.end(), [](double a, double b) { return b - a <= 1e-15 * std::max(-a, b); }),
            x.end());
    return x;
}

std::vector<reports::Point> curve_at(const bvplab::Solution& solution, std::size_t function,
                                     std::span<const double> x) {
    std::vector<reports::Point> points;
    for (const double at : x) points.push_back({at, solution(at, function)});
    return points;
}

std::vector<reports::Point> curve_of(const bvplab::Solution& solution, std::size_t function, std::size_t count) {
    return curve_at(solution, function, drawing_points(solution.mesh(), count));
}

bvplab::Mesh visible_mesh(const bvplab::Problem& problem, std::span<const bvplab::Solution> solutions) {
    constexpr double visible_share = 0.004;
    const std::span<const double> x = solutions[0].mesh().nodes();
    std::size_t first = std::isinf(problem.left()) ? x.size() - 2 : 0;
    std::size_t last = std::isinf(problem.right()) ? 1 : x.size() - 1;
    std::vector<double> z(x.size() * problem.state_count());
    for (const bvplab::Solution& solution : solutions) {
        solution.states(x, z);
        for (std::size_t state = 0; state < problem.state_count(); ++state) {
            const auto row = std::span(z).subspan(state * x.size(), x.size());
            const auto [least, most] = std::ranges::minmax(row);
            for (std::size_t i = 1; i + 1 < x.size(); ++i) {
                if (std::abs(row[i] - row.front()) > visible_share * (most - least)) first = std::min(first, i - 1);
                if (std::abs(row[i] - row.back()) > visible_share * (most - least)) last = std::max(last, i + 1);
            }
        }
    }
    const auto kept = first < last ? x.subspan(first, last - first + 1) : x;
    return bvplab::Mesh({kept.begin(), kept.end()});
}

std::array<double, 2> ends_of(const bvplab::Problem& problem, const bvplab::Solution& solution) {
    return {std::isinf(problem.left()) ? problem.left() : solution.mesh()[0],
            std::isinf(problem.right()) ? problem.right() : solution.mesh().nodes().back()};
}

std::vector<double> brought_within(std::array<double, 2> ends, std::span<const double> x) {
    std::vector<double> inside;
    for (const double at : x) inside.push_back(std::clamp(at, ends[0], ends[1]));
    return inside;
}

}  // namespace harness

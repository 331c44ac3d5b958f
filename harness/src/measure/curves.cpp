#include "measure/curves.hpp"

#include <algorithm>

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

std::vector<reports::Point> curve_of(const bvplab::Solution& solution, std::size_t function, std::size_t count) {
    std::vector<reports::Point> points;
    for (const double x : drawing_points(solution.mesh(), count)) points.push_back({x, solution(x, function)});
    return points;
}

}  // namespace harness

#include "branches/interpolation.hpp"

#include <boost/math/tools/toms748_solve.hpp>

#include <numeric>

namespace bvplab {
namespace {

/// The basis polynomial of one node, and its derivative.
std::pair<double, double> basis_at(std::span<const double> nodes, std::size_t node, double x) {
    double value = 1;
    double slope = 0;
    double at_node = 1;
    for (std::size_t other = 0; other < nodes.size(); ++other) {
        if (other == node) continue;
        slope = slope * (x - nodes[other]) + value;
        value *= x - nodes[other];
        at_node *= nodes[node] - nodes[other];
    }
    return {value / at_node, slope / at_node};
}

}  // namespace

std::vector<double> lagrange_weights(std::span<const double> nodes, double x) {
    std::vector<double> weights(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) weights[i] = basis_at(nodes, i, x).first;
    return weights;
}

std::optional<double> nearest_zero(std::span<const double> nodes, std::span<const double> values, bool of_slope,
                                   double reach) {
    constexpr int steps = 16;
    const auto polynomial = [&](double x) {
        double sum = 0;
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            const auto [value, slope] = basis_at(nodes, i, x);
            sum += of_slope ? slope * (values[i] - values[0]) : value * values[i];
        }
        return sum;
    };
    for (int step = 0; step < 2 * steps; ++step) {
        const int first = step % 2 == 0 ? step / 2 : -1 - step / 2;
        const double from = reach * first / steps;
        const double to = reach * (first + 1) / steps;
        if (!(polynomial(from) * polynomial(to) <= 0)) continue;
        std::uintmax_t iterations = 50;
        const auto is_close = [&](double a, double b) { return b - a < 1e-15 * reach; };
        const auto [low, high] = boost::math::tools::toms748_solve(polynomial, from, to, is_close, iterations);
        return std::midpoint(low, high);
    }
    return std::nullopt;
}

}  // namespace bvplab

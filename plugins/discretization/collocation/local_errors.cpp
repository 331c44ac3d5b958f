#include "local_errors.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace collocation {
namespace {

/// The size of the last term, whose lack is the error of one point less. The terms before it stand in where it
/// passes through zero, and raise it where they fall too slowly for a smooth function.
double tail(const double* c, std::size_t degree) {
    const double last = std::abs(c[degree]);
    const double before = std::abs(c[degree - 1]);
    const double earlier = std::abs(c[degree - 2]) + std::abs(c[degree - 3]);
    const double decay = last + before < earlier ? (last + before) / earlier : 1;
    return std::max(2 * last, before * std::min(2 * decay, 0.3)) * (1 + 0.5 * static_cast<double>(degree) * decay);
}

/// h times the slope at the left and at the right end, from P'[n](1) = n (n + 1) / 2.
std::array<double, 2> end_slopes(const double* c, std::size_t degree) {
    std::array<double, 2> sums{};
    for (std::size_t n = 1; n <= degree; ++n) sums[n % 2] += c[n] * static_cast<double>(static_cast<int>(n * (n + 1)));
    return {sums[1] - sums[0], sums[1] + sums[0]};
}

}  // namespace

void local_errors(const bvplab::Solution& solution, std::span<const std::size_t> orders, std::size_t k,
                  bool of_lower_order, std::span<const double> allowed, std::span<double> errors) {
    const bvplab::Mesh& mesh = solution.mesh();
    std::ranges::fill(errors, 0.0);
    // The jump of the highest derivative at a node measures the first term that the series lacks. It also shows
    // what lies between the node and the nearest Gauss point, about 1.4 h / k^2 away, where no point sees it.
    const double gap = 1.4 / static_cast<double>(k * (k + 1));
    std::size_t top = 0;
    for (const std::size_t order : orders) {
        top += order;
        for (std::size_t below_top = 0; of_lower_order && below_top < order; ++below_top) {
            const double weight = 1 / allowed[top - 1 - below_top];
            for (std::size_t i = 0; i < errors.size(); ++i) {
                errors[i] =
                    std::max(errors[i], weight * tail(solution.series(i, top - 1 - below_top).data(), k + below_top));
            }
        }
        const double weight = gap / allowed[top - 1];
        const auto* next_break = mesh.breaks().data();
        double slope_before = 0;
        for (std::size_t i = 0; i < errors.size(); ++i) {
            const std::array<double, 2> slopes = end_slopes(solution.series(i, top - 1).data(), k);
            const double per_width = 1 / mesh.width(i);
            if (i == *next_break) {
                ++next_break;
            } else {
                const double jump = weight * std::abs(slopes[0] * per_width - slope_before);
                // The narrower interval's rounding errors say nothing of the wider one.
                const double narrower = std::min(mesh.width(i - 1), mesh.width(i));
                errors[i - 1] = std::max(errors[i - 1], jump * narrower);
                errors[i] = std::max(errors[i], jump * narrower);
            }
            slope_before = slopes[1] * per_width;
        }
    }
}

}  // namespace collocation

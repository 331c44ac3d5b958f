#include "posed/tails.hpp"

#include "core/solution_algebra.hpp"

namespace bvplab {
namespace {

constexpr std::array tail_fractions{0.0, 0.21, 0.5, 0.83};
/// A tail stands in for the mesh where it adds no more than this share of the tolerance.
constexpr double share_for_tail = 0.02;

std::vector<double> taylor_polynomial(const Solution& solution, std::size_t function, double x, std::size_t degree) {
    std::vector<double> coefficients;
    double factorial = 1;
    for (std::size_t n = 0; n <= degree; factorial *= static_cast<double>(++n))
        coefficients.push_back(solution(x, function, n) / factorial);
    return coefficients;
}

/// A solution's states throughout its mesh, with the size that each has reached on the way out from the core.
struct Profile {
    Profile(const Solution& solution, const SettlingMeasure& measure) {
        const Mesh& mesh = solution.mesh();
        for (std::size_t i = 0; i < mesh.intervals(); ++i) {
            for (const double t : tail_fractions) x.push_back(mesh[i] + t * mesh.width(i));
        }
        x.push_back(mesh.nodes().back());
        values = sizes = states_of(solution);
        first = std::min<std::size_t>(std::ranges::lower_bound(x, measure.core[0]) - x.begin(), x.size() - 1);
        end = std::max<std::size_t>(std::ranges::upper_bound(x, measure.core[1]) - x.begin(), first + 1);
        for (std::size_t state = 0; state < solution.state_count(); ++state) {
            const std::span<double> row(&sizes[state * x.size()], x.size());
            const double least = measure.least_scales.empty() ? 0 : measure.least_scales[state];
            std::ranges::fill(row.subspan(first, end - first),
                              std::max(least, largest_magnitude(row.subspan(first, end - first))));
            for (std::size_t i = end; i < x.size(); ++i) row[i] = std::max(row[i - 1], std::abs(row[i]));
            for (std::size_t i = first; i-- > 0;) row[i] = std::max(row[i + 1], std::abs(row[i]));
        }
    }

    [[nodiscard]] std::vector<double> states_of(const Solution& solution) const {
        std::vector<double> z(x.size() * solution.state_count());
        solution.states(x, z);
        return z;
    }

    /// Of other values at the same points.
    [[nodiscard]] double misfit(std::span<const double> other, std::size_t state, std::size_t from,
                                std::size_t to) const {
        double largest = 0;
        for (std::size_t i = state * x.size() + from; i < state * x.size() + to; ++i) {
            const double apart = std::abs(other[i] - values[i]);
            if (apart != 0) largest = std::isnan(apart) ? infinity : std::max(largest, apart / sizes[i]);
        }
        return largest;
    }

    std::vector<double> x, values, sizes;
    std::size_t first = 0, end = 0;  ///< The points of the core.
};

Degrees all_of_degree(const Problem& problem, std::size_t degree, const SettlingMeasure& measure) {
    Degrees degrees;
    for (std::size_t side = 0; side < 2; ++side)
        degrees.at(side).resize(measure.is_infinite.at(side) ? problem.function_count() : 0, degree);
    return degrees;
}

}  // namespace

Solution with_tails(const Problem& problem, Solution solution, const Degrees& degrees) {
    std::array<Solution::Tail, 2> tails;
    for (std::size_t side = 0; side < 2; ++side) {
        const double x = side == 0 ? solution.mesh()[0] : solution.mesh().nodes().back();
        for (std::size_t function = 0; function < problem.function_count() && !degrees.at(side).empty(); ++function)
            tails.at(side).push_back(taylor_polynomial(solution, function, x, degrees.at(side)[function]));
    }
    solution.set_tails(std::move(tails[0]), std::move(tails[1]));
    return solution;
}

Settling compare_far_out(const Problem& problem, const Solution& nearer, const Solution& further,
                         const SettlingMeasure& measure) {
    const Profile profile(further, measure);
    const std::array<std::size_t, 3> halves{0, (profile.first + profile.end) / 2, profile.x.size()};
    Settling result{0, 0, all_of_degree(problem, 0, measure)};
    std::vector<std::pair<double, std::size_t>> best(2 * problem.function_count(), {infinity, 0});
    // A finite end that is an unknown moves a little, so the nearer solution must go on there as well.
    const SettlingMeasure both{{true, true}, measure.core, {}, 0};
    for (std::size_t degree = 0; degree <= std::ranges::max(problem.shape().functions, {}, &Function::order).order;
         ++degree) {
        const std::vector<double> z =
            profile.states_of(with_tails(problem, nearer, all_of_degree(problem, degree, both)));
        for (std::size_t i = 0; i < best.size(); ++i) {
            const std::size_t function = i / 2;
            std::pair<double, std::size_t> worst{0, 0};
            for (std::size_t state = problem.first_state(function); state < problem.first_state(function + 1); ++state)
                worst = std::max(worst, {profile.misfit(z, state, halves.at(i % 2), halves.at(i % 2 + 1)), state});
            // A higher degree also fits the start of a decay somewhat better, and that is no sign of growth.
            const bool is_better = best[i].first > measure.tolerance && 4 * worst.first < best[i].first;
            if (degree > 0 && (!is_better || degree > problem.shape().functions[function].order)) continue;
            best[i] = worst;
            if (measure.is_infinite.at(i % 2)) result.degrees.at(i % 2)[function] = degree;
        }
    }
    std::tie(result.change, result.worst_quantity) = std::ranges::max(best);
    for (std::size_t i = 0; i < further.unknowns().size(); ++i) {
        const std::size_t quantity = problem.state_count() + i;
        const double size = std::max(std::abs(further.unknowns()[i]),
                                     measure.least_scales.empty() ? 0 : measure.least_scales[quantity]);
        const double apart = std::abs(further.unknowns()[i] - nearer.unknowns()[i]);
        if (apart > result.change * size)
            std::tie(result.change, result.worst_quantity) = std::pair(apart / size, quantity);
    }
    return result;
}

Solution up_to_where_it_settles(const Problem& problem, const Solution& solution, const Degrees& degrees,
                                const SettlingMeasure& measure) {
    const Mesh& mesh = solution.mesh();
    const Profile profile(solution, measure);
    std::array<std::size_t, 2> kept{0, mesh.intervals()};
    std::array<Solution::Tail, 2> tails;
    for (std::size_t side = 0; side < 2; ++side) {
        if (degrees.at(side).empty()) continue;
        const double far = mesh[kept.at(side)];
        Solution::Tail from_far;
        for (std::size_t function = 0; function < problem.function_count(); ++function)
            from_far.push_back(taylor_polynomial(solution, function, far, degrees.at(side)[function]));
        // The tail as it is seen from the far end, continued inward: the solution of one point, with that on both
        // sides.
        Solution model(problem, Mesh({std::nextafter(far, -infinity), far}), std::vector<double>(problem.state_count()),
                       solution.unknowns());
        model.set_tails(from_far, from_far);
        const std::vector<double> z = profile.states_of(model);
        const auto is_settled = [&](std::size_t interval) {
            const std::size_t from = std::max<std::size_t>(1, interval * tail_fractions.size());
            for (std::size_t state = 0; state < problem.state_count(); ++state) {
                if (profile.misfit(z, state, from, (interval + 1) * tail_fractions.size()) >
                    share_for_tail * measure.tolerance)
                    return false;
            }
            return true;
        };
        while (side == 0 && kept[0] + 1 < kept[1] && is_settled(kept[0])) ++kept[0];
        while (side == 1 && kept[0] + 1 < kept[1] && is_settled(kept[1] - 1)) --kept[1];
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            const double x = mesh[kept.at(side)];
            tails.at(side).push_back(x == far ? from_far[function]
                                              : taylor_polynomial(model, function, x, degrees.at(side)[function]));
        }
    }
    Solution part = part_of(problem, solution, kept[0], kept[1]);
    part.set_tails(std::move(tails[0]), std::move(tails[1]));
    return part;
}

}  // namespace bvplab

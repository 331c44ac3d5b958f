#include "degenerate_ends.hpp"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <array>

namespace collocation {

/// Near an end, |x - end|^r solves u^(m) = sum of f_d u^(d) if r is a root of the indicial polynomial
/// r (r - 1) ... (r - m + 1) - sum of f_d (x - end)^(m - d) r ... (r - d + 1). It is negative at m - 0.1 if it has a
/// root beyond.
DegenerateEnds degenerate_ends(const bvplab::Problem& problem) {
    const double offset = 1e-9 * (problem.right() - problem.left());
    const std::array x{problem.left() + offset, problem.right() - offset};
    const auto& entries = problem.shape().jacobian;
    const std::size_t states = 2 * problem.state_count();
    const std::size_t functions = 2 * problem.function_count();
    boost::container::small_vector<double, 32> work(states + problem.unknown_count() + functions + 2 * entries.size(),
                                                    0.6);
    const std::span<double> all(work.data(), work.size());
    const std::span<double> f = all.subspan(states + problem.unknown_count(), functions);
    const std::span<double> jacobian = all.last(2 * entries.size());
    const auto evaluator = problem.evaluator();
    evaluator->set_points(x);
    evaluator->evaluate(0, 2, all.first(states), all.subspan(states, problem.unknown_count()), f, jacobian);

    std::ranges::fill(f, 1.0);
    for (std::size_t e = 0; e < entries.size(); ++e) {
        const std::size_t function = entries[e].equation;
        const std::size_t end_state = problem.first_state(function + 1);
        if (entries[e].quantity < problem.first_state(function) || entries[e].quantity >= end_state) continue;
        for (std::size_t end = 0; end < 2; ++end) {
            double term = jacobian[2 * e + end];
            for (std::size_t k = 1; k <= end_state - entries[e].quantity; ++k)
                term *= (end == 0 ? offset : -offset) / (static_cast<double>(k) - 0.1);
            f[2 * function + end] -= term;
        }
    }
    DegenerateEnds ends{};
    for (std::size_t i = 0; i < f.size(); ++i) ends.at(i % 2) |= f[i] < 0;
    return ends;
}

}  // namespace collocation

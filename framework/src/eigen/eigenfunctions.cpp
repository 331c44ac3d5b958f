#include "eigen/eigenfunctions.hpp"

#include "core/legendre.hpp"
#include "core/numbers.hpp"

namespace bvplab {
namespace {

/// The integral of the sum of the functions' products. That of P[n]^2 over an interval is h / (2n + 1).
double inner_product(const Problem& problem, const Solution& a, const Solution& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.mesh().intervals(); ++i) {
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            const auto first = a.series(i, problem.first_state(function));
            const auto second = b.series(i, problem.first_state(function));
            for (std::size_t n = 0; n < first.size(); ++n)
                sum += a.mesh().width(i) * first[n] * second[n] / static_cast<double>(2 * n + 1);
        }
    }
    return sum;
}

/// factor * a + other_factor * b
Solution combination(const Problem& problem, double factor, const Solution& a, double other_factor, const Solution& b) {
    std::vector<double> coefficients(a.mesh().intervals() * a.state_count() * a.series(0, 0).size());
    const double* first = a.series(0, 0).data();
    const double* second = b.series(0, 0).data();
    for (std::size_t i = 0; i < coefficients.size(); ++i)
        coefficients[i] = factor * first[i] + other_factor * second[i];
    return {problem, a.mesh(), std::move(coefficients), a.unknowns()};
}

/// The signs of the lobes of a state, from the left. Values below `threshold` are not trusted to have one.
std::vector<double> lobes(const Solution& function, std::size_t state, double threshold, std::size_t most) {
    std::vector<double> signs;
    for (std::size_t i = 0; i < function.mesh().intervals() && signs.size() < most; ++i) {
        for (const double t : {-1.0, -0.6, -0.2, 0.2, 0.6, 1.0}) {
            const double value = legendre::sum(function.series(i, state), t);
            if (std::abs(value) > threshold && (signs.empty() || signs.back() * value < 0))
                signs.push_back(std::copysign(1, value));
        }
    }
    return signs;
}

double leading_sign(const Problem& problem, const Solution& function) {
    const PerQuantity sizes = magnitudes(problem, function);
    double largest = 0;
    for (std::size_t i = 0; i < problem.function_count(); ++i)
        largest = std::max(largest, sizes[problem.first_state(i)]);
    std::size_t leading = 0;
    while (sizes[problem.first_state(leading)] < 1e-9 * largest) ++leading;
    const std::size_t state = problem.first_state(leading);
    const std::vector<double> signs = lobes(function, state, 1e-3 * sizes[state], 1);
    return signs.empty() ? 1 : signs[0];
}

bool are_within(const EigenPair& a, const EigenPair& b, double share, double unit) {
    return std::abs(a.mu - b.mu) <= share * std::max(std::abs(a.mu), unit);
}

}  // namespace

void normalize(const Problem& problem, std::vector<EigenPair>& pairs, double unit) {
    for (std::size_t i = 0; i < pairs.size() && !pairs[i].function.empty(); ++i) {
        Solution& function = pairs[i].function;
        for (std::size_t j = i; j-- > 0 && are_within(pairs[i], pairs[j], 1e-7, unit);) {
            function = combination(problem, 1, function, -inner_product(problem, function, pairs[j].function),
                                   pairs[j].function);
        }
        const double norm = std::sqrt(inner_product(problem, function, function));
        function = combination(problem, leading_sign(problem, function) / norm, function, 0, function);
    }
}

PerQuantity eigenfunction_scales(const Problem& problem, const Solution& function) {
    PerQuantity sizes = magnitudes(problem, function);
    sizes.back() = 0;
    PerQuantity scales = borrowed_scales(problem, sizes);
    for (std::size_t i = 0; i < scales.size(); ++i) scales[i] = sizes[i] > 1e-7 * scales[i] ? sizes[i] : scales[i];
    scales.back() = infinity;
    return scales;
}

double eigenfunction_difference(const Problem& problem, const Solution& finer, const Solution& other) {
    const PerQuantity scales = eigenfunction_scales(problem, finer);
    const double same_sign = largest_ratio(difference(problem, finer, other).largest, scales);
    if (same_sign < 0.1) return same_sign;
    return std::min(
        same_sign,
        largest_ratio(difference(problem, finer, combination(problem, -1, other, 0, other)).largest, scales));
}

bool is_clustered(const std::vector<EigenPair>& pairs, std::size_t index, double unit) {
    return (index > 0 && are_within(pairs[index], pairs[index - 1], 1e-3, unit)) ||
           (index + 1 < pairs.size() && are_within(pairs[index], pairs[index + 1], 1e-3, unit));
}

std::size_t with_too_many_zeros(const Problem& problem, const std::vector<EigenPair>& pairs, double unit) {
    const ProblemShape& shape = problem.shape();
    if (problem.function_count() != 1 || problem.state_count() != 2 ||
        shape.condition_points != std::vector{problem.left(), problem.right()})
        return 0;
    std::size_t ends = 0;
    for (const Condition& condition : shape.conditions) {
        const std::size_t end = condition.inputs.empty() ? 2 : condition.inputs[0] / 2;
        if (!std::ranges::all_of(condition.inputs, [&](std::size_t input) { return input / 2 == end; })) return 0;
        ends += end;
    }
    for (std::size_t i = 0; ends == 1 && i < pairs.size() && !pairs[i].function.empty(); ++i) {
        if (is_clustered(pairs, i, unit)) continue;
        const double size = magnitudes(problem, pairs[i].function)[0];
        if (lobes(pairs[i].function, 0, 1e-3 * size, i + 2).size() > i + 1) return i + 1;
    }
    return 0;
}

}  // namespace bvplab

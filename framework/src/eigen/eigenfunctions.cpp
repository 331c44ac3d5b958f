#include "eigen/eigenfunctions.hpp"

#include "core/solution_algebra.hpp"

namespace bvplab {
namespace {

/// Between eigenvalues this near, rounding mixes the functions in their ninth digit or earlier.
constexpr double equal_eigenvalues = 1e-7;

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

/// That of the first function that is more than leakage from the others.
double leading_sign(const Problem& problem, const Solution& function) {
    const PerQuantity sizes = magnitudes(problem, function);
    const PerQuantity scales = eigenfunction_scales(problem, function);
    std::size_t leading = 0;
    const auto is_leakage = [&](std::size_t state) { return sizes[state] < scales[state]; };
    while (leading + 1 < problem.function_count() && is_leakage(problem.first_state(leading))) ++leading;
    const std::vector<double> signs = lobe_signs(problem, function, problem.first_state(leading), 1);
    return signs.empty() ? 1 : signs[0];
}

/// The eigenvalue stays as it is.
Solution with_unknown_of(const Problem& problem, const Solution& function, const Solution& other) {
    const std::span<const double> coefficients = coefficients_of(function);
    return {problem, function.mesh(), {coefficients.begin(), coefficients.end()}, other.unknowns()};
}

double sine_between(const Problem& problem, const Solution& a, const Solution& b) {
    const Solution across = combination(problem, 1, a, -inner_product(problem, a, b) / inner_product(problem, b, b), b);
    return std::sqrt(inner_product(problem, across, across) / inner_product(problem, a, a));
}

}  // namespace

void normalize(const SpectrumMeasure& measure, std::vector<EigenPair>& pairs) {
    const Problem& problem = *measure.problem;
    for (std::size_t i = 1; i < pairs.size() && !pairs[i].function.empty(); ++i) {
        if (!measure.are_within(pairs[i], pairs[i - 1], cluster_gap)) continue;
        pairs[i].independence = sine_between(problem, pairs[i].function, pairs[i - 1].function);
        pairs[i - 1].independence = std::min(pairs[i - 1].independence, pairs[i].independence);
    }
    for (std::size_t i = 0; i < pairs.size() && !pairs[i].function.empty(); ++i) {
        Solution function = pairs[i].function;
        for (std::size_t j = i; j-- > 0 && measure.are_within(pairs[i], pairs[j], equal_eigenvalues);) {
            const Solution& earlier = pairs[j].function;
            function = combination(problem, 1, function, -inner_product(problem, function, earlier), earlier);
        }
        const double factor = leading_sign(problem, function) / std::sqrt(inner_product(problem, function, function));
        pairs[i].function =
            with_unknown_of(problem, combination(problem, factor, function, 0, function), pairs[i].function);
    }
}

}  // namespace bvplab

#include "discrete/probes.hpp"

#include "analysis/scales.hpp"

namespace bvplab {
namespace {

/// Between 1/4 and 3/4 in size, with either sign.
double random_share(std::size_t index) {
    const double draw = scattered(index) - 0.5;
    return draw + std::copysign(0.25, draw);
}

/// Eliminating the inside of an interval leaves entries as large as a mode's growth across it. They limit the
/// accuracy of one linear solve, but not that of the root, whose residual never holds them. There a row only ties the
/// states at one node to the interval, so its terms are those of the smaller block.
void take_out_growth(const AlmostBlockDiagonalMatrix& matrix, std::span<const double> values, std::span<double> terms) {
    const std::size_t n = matrix.states();
    const std::size_t width = 2 * n + matrix.constants();
    for (std::size_t i = 0; i < matrix.intervals(); ++i) {
        const double* row = matrix.interval(i).data();
        const double* z = &values[i * n];
        for (std::size_t state = 0; state < n; ++state, row += width) {
            double left = 0;
            double right = 0;
            for (std::size_t j = 0; j < n; ++j) {
                left += std::abs(row[j]) * z[j];
                right += std::abs(row[n + j]) * z[n + j];
            }
            terms[i * n + state] = std::min(left, right) + std::max(z[state], z[n + state]);
        }
    }
}

/// The second difference of the residual over a step of some 64 rounding errors, which is nothing but rounding.
/// Empty if the residual is not finite.
std::vector<double> sample_of_rounding(Equations& equations, std::span<const double> u, std::size_t seed) {
    constexpr double step = 128 * epsilon;
    // The variances of the three residuals add up with the weights 1, 4 and 1.
    const double to_one_residual = 1 / std::sqrt(6.0);
    std::vector<double> moved(u.size());
    std::vector<double> r(u.size());
    std::vector<double> sum(u.size());
    for (const double side : {-1.0, 0.0, 1.0}) {
        for (std::size_t i = 0; i < u.size(); ++i)
            moved[i] = u[i] + side * (u[i] * (1 + step * random_share(seed * u.size() + i)) - u[i]);
        if (!equations.residual(moved, r)) return {};
        for (std::size_t i = 0; i < u.size(); ++i) sum[i] += to_one_residual * (side == 0 ? -2 * r[i] : r[i]);
    }
    return sum;
}

/// A derivative that is not among the unknowns comes from differences of the state below it. The response is smooth,
/// and is taken to rise and fall over a quarter of the interval.
PerQuantity with_derived_states(const Problem& problem, PerQuantity noise) {
    for_each_derivative(problem, [&](std::size_t state) {
        if (noise[state] == 0) noise[state] = 4 * noise[state - 1] / length_of(problem);
    });
    return noise;
}

PerQuantity respond_to_model(Equations& equations, std::span<const double> u, const PerQuantity& levels) {
    if (!equations.is_factored()) return {};
    const std::size_t size = equations.matrix().size();
    Few<double, 96> work(3 * size);
    const std::span<double> values(work.data(), size);
    const std::span<double> response(&work[size], size);
    const std::span<double> errors(&work[2 * size], size);
    equations.for_each_column([&](std::size_t entry, std::size_t quantity) {
        values[entry] = std::max(std::abs(u[entry]), levels[quantity]);
    });
    equations.matrix().multiply(values, response, errors);
    if (equations.is_condensed() && equations.staircase() != nullptr)
        take_out_growth(*equations.staircase(), values, errors);
    for (std::size_t i = 0; i < size; ++i) errors[i] *= epsilon * random_share(i);
    if (equations.holds_few_values() && !equations.is_condensed()) {
        // Such a row may cancel inside, which its entries do not show.
        const std::vector<double> hidden = sample_of_rounding(equations, u, 0);
        for (std::size_t i = 0; i < hidden.size(); ++i) errors[i] += std::copysign(hidden[i], errors[i]);
    }
    if (!equations.solve_matrix(errors, response).solved()) return {};
    if (!all_finite(response)) return PerQuantity(levels.size(), infinity);
    if (!equations.is_condensed()) return with_derived_states(equations.problem(), equations.measured(response));
    PerQuantity noise(equations.problem());
    equations.for_each_column([&](std::size_t entry, std::size_t quantity) {
        noise[quantity] = std::max(noise[quantity], std::abs(response[entry]));
    });
    return with_derived_states(equations.problem(), std::move(noise));
}

}  // namespace

PerQuantity modelled_noise(Equations& equations, std::span<const double> u) {
    return respond_to_model(equations, u, PerQuantity(equations.problem()));
}

PerQuantity levelled_noise(Equations& equations, std::span<const double> u) {
    const Problem& problem = equations.problem();
    return respond_to_model(equations, u, without_derivatives(problem, typical_scales(problem, equations.sizes_of(u))));
}

PerQuantity sampled_noise(Equations& equations, std::span<const double> u) {
    // One sample may be small by chance, where a few rows decide.
    constexpr std::size_t samples = 3;
    if (!equations.is_factored()) return {};
    PerQuantity noise(equations.problem());
    std::vector<double> response(u.size());
    for (std::size_t seed = 0; seed < samples; ++seed) {
        const std::vector<double> errors = sample_of_rounding(equations, u, seed);
        if (errors.empty() || !equations.solve(errors, response).solved()) return {};
        const PerQuantity sample = equations.measured(response);
        for (std::size_t i = 0; i < noise.size(); ++i) noise[i] = std::hypot(noise[i], sample[i] / std::sqrt(samples));
    }
    return with_derived_states(equations.problem(), std::move(noise));
}

}  // namespace bvplab

#include "core/per_quantity.hpp"

#include <bvplab/internal/eigenproblem.hpp>
#include <bvplab/internal/posed.hpp>
#include <bvplab/samples.hpp>

#include <array>

namespace bvplab {
namespace {

constexpr std::size_t points_per_piece = 32;
/// Far above the rounding of any expression that is linear.
constexpr double slack_share = 1e-9;
/// A value of mu beside which a term in a higher power of it would stand out, whatever the units.
constexpr double large_mu = 1e15;

/// `values(size, mu)` are the equations or the conditions at `size` times a fixed state, `group` numbers for each.
template <class Values>
std::optional<FormFault> first_fault(const Values& values, std::size_t group, bool are_conditions) {
    for (const double mu : {1.0, large_mu}) {
        const std::array all{values(0, mu), values(1, mu), values(-2, mu), values(1, 0), values(1, -2 * mu)};
        for (std::size_t i = 0; i < all[0].size(); ++i) {
            const double slack = slack_share * (std::abs(all[1][i]) + std::abs(all[3][i]));
            const bool is_finite = std::isfinite(all[1][i]);
            const char* fault = std::abs(all[0][i]) > 0 ? "is not homogeneous: zero does not meet it"
                                : is_finite && !(std::abs(all[2][i] + 2 * all[1][i]) <= slack)
                                    ? "is not linear in the functions"
                                : std::abs(all[4][i] + 2 * all[1][i] - 3 * all[3][i]) > slack
                                    ? "is not linear in the eigenvalue or its power"
                                    : nullptr;
            if (fault == nullptr) continue;
            return FormFault{are_conditions, i / group,
                             std::string(fault) +
                                 ". An eigenproblem is linear and homogeneous; for any other, make the eigenvalue an "
                                 "ordinary unknown and use solve."};
        }
    }
    return std::nullopt;
}

/// Between the breakpoints and the features, so that no branch of the equations is passed over.
std::vector<double> sample_points(const Problem& problem) {
    std::vector<double> edges = problem.shape().interval;
    const std::array<double, 2> window =
        window_of(edges, 1 + std::max(std::abs(finite_part(edges)[0]), std::abs(finite_part(edges)[1])));
    edges.front() = window[0];
    edges.back() = window[1];
    for (const Feature& feature : problem.features())
        edges.push_back(std::clamp(feature.x, problem.left(), problem.right()));
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    std::vector<double> x;
    const std::size_t count = std::max<std::size_t>(2, 4 * points_per_piece / edges.size());
    for (std::size_t piece = 0; piece + 1 < edges.size(); ++piece) {
        for (std::size_t i = 0; i < count; ++i)
            x.push_back(std::lerp(edges[piece], edges[piece + 1], scattered(x.size())));
    }
    for (const Feature& feature : problem.features()) {
        if (feature.width > 0 && feature.x > problem.left() && feature.x < problem.right()) x.push_back(feature.x);
    }
    return x;
}

}  // namespace

std::optional<FormFault> find_form_fault(const Problem& eigenproblem) {
    const auto fill = [](std::span<double> states, double size) {
        for (std::size_t i = 0; i < states.size(); ++i) states[i] = size * (0.2 + scattered(i));
    };
    Samples samples(eigenproblem, sample_points(eigenproblem));
    const auto equations = [&](double size, double mu) {
        fill(samples.states(), size);
        samples.evaluate({&mu, 1});
        std::vector<double> f;
        for (std::size_t i = 0; i < eigenproblem.function_count() * samples.size(); ++i)
            f.push_back(samples.f(i / samples.size(), i % samples.size()));
        return f;
    };
    const auto conditions = [&](double size, double mu) {
        std::vector<double> values(eigenproblem.condition_input_count(), mu);
        fill(std::span(values).first(values.size() - 1), size);
        std::vector<double> g(eigenproblem.state_count());
        eigenproblem.conditions(values, g, {});
        return g;
    };
    const std::optional<FormFault> fault = first_fault(equations, samples.size(), false);
    return fault ? fault : first_fault(conditions, 1, true);
}

}  // namespace bvplab

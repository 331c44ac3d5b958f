#include "branches/deflation.hpp"

namespace bvplab {
namespace {

/// The iteration wanders before it finds a root, which is how it gets away from the known ones.
constexpr int most_wandering_steps = 80;
constexpr double converged = 1e-8;
/// A step changes no function by more than this share of its size or its scale.
constexpr double longest_newton_step = 0.6;
constexpr double runaway = 1e8;
constexpr int most_dampings = 8;

}  // namespace

Deflation::Deflation(Run& run, const Problem& problem, const Mesh& mesh, const PerQuantity& scales)
    : equations_(run, run.methods.discretization(), problem, mesh, scales, 0),
      scales_(scales),
      weights_(equations_.size()),
      has_solvers_(run.methods.choose_solvers(equations_.system()).solved()) {
    // Slopes would make thin layers count most, so they count only where a method holds little else.
    const PerQuantity counted = equations_.holds_few_values() ? scales : without_derivatives(problem, scales);
    double count = 0;
    equations_.for_each_column(
        [&](std::size_t /*entry*/, std::size_t quantity) { count += counted[quantity] > 0 ? 1 : 0; });
    equations_.for_each_column([&](std::size_t entry, std::size_t quantity) {
        if (counted[quantity] > 0) weights_[entry] = 1 / (count * scales[quantity] * scales[quantity]);
    });
}

void Deflation::exclude(const Solution& known) {
    equations_.system().start(known, known_.emplace_back(equations_.size()));
}

double Deflation::stretch_of(std::span<const double> u, std::span<const double> correction) const {
    double growth = 0;
    for (const std::vector<double>& known : known_) {
        double square = 0;
        double along = 0;
        for (std::size_t i = 0; i < u.size(); ++i) {
            square += weights_[i] * (u[i] - known[i]) * (u[i] - known[i]);
            along += weights_[i] * (u[i] - known[i]) * correction[i];
        }
        growth += 2 * along / (square * (1 + square));
    }
    return 1 / (1 - growth);
}

std::optional<Solution> Deflation::find_from(const Solution& start) {
    const Problem& problem = equations_.problem();
    std::vector<double> u(equations_.size());
    std::vector<double> r(u.size());
    std::vector<double> correction(u.size());
    std::vector<double> next(u.size());
    equations_.system().start(start, u);
    for (int iteration = 0; has_solvers_ && iteration < most_wandering_steps; ++iteration) {
        if (!equations_.linearize(u, r).solved() || !equations_.solve(r, correction).solved()) break;
        const PerQuantity sizes = larger_of(equations_.measured(u), scales_);
        const PerQuantity change = equations_.measured(correction);
        double factor = stretch_of(u, correction);
        if (!std::isfinite(factor) || largest_ratio(sizes, scales_) > runaway) break;
        if (largest_ratio(change, sizes) < converged) {
            known_.push_back(u);
            return equations_.system().solution(u);
        }
        const double length =
            std::abs(factor) *
            largest_ratio(equations_.holds_few_values() ? change : without_derivatives(problem, change), sizes);
        factor *= std::min(1.0, longest_newton_step / length);
        for (int halving = 0; halving < most_dampings; ++halving, factor /= 2) {
            for (std::size_t i = 0; i < u.size(); ++i) next[i] = u[i] - factor * correction[i];
            if (equations_.residual(next, r)) break;
        }
        u.swap(next);
    }
    return std::nullopt;
}

}  // namespace bvplab

#include "analysis/mode_rates.hpp"

#include "core/per_quantity.hpp"

namespace bvplab {
namespace {

/// Looking for opposite entries takes the square of their number.
constexpr std::size_t most_entries_to_pair = 2000;

}  // namespace

ModeRates::ModeRates(const Problem& problem, const Solution& guess, std::span<const double> x)
    : problem_(&problem), samples_(problem, x) {
    const bool is_zero = guess.empty() || problem.shape().linear;
    if (!is_zero) guess.states(x, samples_.states());
    const std::vector<double> zeros(problem.unknown_count());
    samples_.evaluate_with_jacobian(is_zero ? std::span(zeros) : guess.unknowns());
}

void ModeRates::add_traces(std::span<double> trace, std::span<double> of_square) const {
    const auto& entries = problem_->shape().jacobian;
    for (std::size_t e = 0; e < entries.size(); ++e) {
        const std::size_t row = highest_state(*problem_, entries[e].equation);
        const std::size_t column = entries[e].quantity;
        const bool is_next_to_shift = column + 1 == row && column >= problem_->first_state(entries[e].equation);
        const std::size_t mirror = mirror_of(e);
        for (std::size_t i = 0; i < samples_.size(); ++i) {
            const double a = samples_.jacobian(e, i);
            trace[i] += column == row ? a : 0;
            of_square[i] += is_next_to_shift ? 2 * a : mirror < entries.size() ? a * samples_.jacobian(mirror, i) : 0;
        }
    }
}

double ModeRates::fastest(std::size_t point) const {
    const auto& entries = problem_->shape().jacobian;
    const std::size_t n = problem_->state_count();
    if (problem_->function_count() > 1) return fastest_of_system(point);
    double largest = 0;
    for (std::size_t e = 0; e < entries.size(); ++e) {
        if (entries[e].quantity >= n) continue;
        const double a = std::abs(samples_.jacobian(e, point));
        const std::size_t cycle = n - entries[e].quantity;
        const double mean = cycle == 1 ? a : cycle == 2 ? std::sqrt(a) : std::pow(a, 1 / static_cast<double>(cycle));
        largest = std::isnan(mean) ? infinity : std::max(largest, mean);
    }
    return largest;
}

/// The entry of A opposite the given one, or the number of entries if there is none.
std::size_t ModeRates::mirror_of(std::size_t entry) const {
    const auto& entries = problem_->shape().jacobian;
    if (entries[entry].quantity == highest_state(*problem_, entries[entry].equation)) return entry;
    for (std::size_t other = 0; other < entries.size() && entries.size() < most_entries_to_pair; ++other) {
        if (highest_state(*problem_, entries[other].equation) == entries[entry].quantity &&
            entries[other].quantity == highest_state(*problem_, entries[entry].equation))
            return other;
    }
    return entries.size();
}

/// Karp's theorem, on the logarithms: heaviest[k][v] is the heaviest walk of k edges that starts at v.
double ModeRates::fastest_of_system(std::size_t point) const {
    const auto& entries = problem_->shape().jacobian;
    const std::size_t n = problem_->state_count();
    std::vector<float> work(entries.size() + (n + 1) * n, -HUGE_VALF);
    float* const heaviest = &work[entries.size()];
    for (std::size_t e = 0; e < entries.size(); ++e) {
        const double a = std::abs(samples_.jacobian(e, point));
        if (!std::isfinite(a)) return infinity;
        if (a > 0) work[e] = static_cast<float>(std::log2(a));
    }
    std::fill_n(heaviest, n, 0.0F);
    for (std::size_t k = 1; k <= n; ++k) {
        float* const now = heaviest + k * n;
        const float* const before = now - n;
        std::copy(before + 1, before + n, now);
        for (std::size_t function = 0; function < problem_->function_count(); ++function)
            now[highest_state(*problem_, function)] = -HUGE_VALF;
        for (std::size_t e = 0; e < entries.size(); ++e) {
            float& walk = now[highest_state(*problem_, entries[e].equation)];
            if (entries[e].quantity < n) walk = std::max(walk, work[e] + before[entries[e].quantity]);
        }
    }
    float best = -HUGE_VALF;
    for (std::size_t v = 0; v < n; ++v) {
        if (std::isinf(heaviest[n * n + v])) continue;
        float least = HUGE_VALF;
        for (std::size_t k = 0; k < n; ++k)
            least = std::min(least, (heaviest[n * n + v] - heaviest[k * n + v]) / static_cast<float>(n - k));
        best = std::max(best, least);
    }
    return std::exp2(static_cast<double>(best));
}

}  // namespace bvplab

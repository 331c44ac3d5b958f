#include "analysis/envelope.hpp"

#include "analysis/conditions.hpp"
#include "analysis/mode_rates.hpp"

namespace bvplab {
namespace {

/// The factor need only be right to within a few times. The midpoints of so few steps also keep off singular ends.
constexpr std::size_t envelope_steps = 64;
/// Eigenvalues lose the square of the factor's range to rounding. Below e^4 that is three digits.
constexpr double least_logarithm_that_matters = 4;
/// Its square must not underflow.
constexpr double least_logarithm = -340;

}  // namespace

Envelope::Envelope(const Problem& problem) : left_(problem.left()), step_(length_of(problem) / envelope_steps) {
    if (problem.function_count() > 1 || !has_separated_conditions(problem)) return;
    std::vector<double> x(envelope_steps);
    for (std::size_t i = 0; i < envelope_steps; ++i) x[i] = left_ + step_ * (static_cast<double>(i) + 0.5);
    std::vector<double> trace(envelope_steps);
    std::vector<double> of_square(envelope_steps);
    ModeRates(problem, {}, x).add_traces(trace, of_square);
    std::vector<double> logarithms{0};
    for (const double sum_of_rates : trace)
        logarithms.push_back(logarithms.back() + step_ * sum_of_rates / static_cast<double>(problem.state_count()));
    const auto [least, most] = std::ranges::minmax(logarithms);
    if (!all_finite(logarithms) || most - least < least_logarithm_that_matters) return;
    for (const double value : logarithms) logarithms_.push_back(std::max(value - most, least_logarithm));
}

double Envelope::operator()(double x) const {
    if (is_flat()) return 1;
    const double place = std::clamp((x - left_) / step_, 0.0, static_cast<double>(envelope_steps));
    const std::size_t i = std::min(static_cast<std::size_t>(place), envelope_steps - 1);
    return std::exp(std::lerp(logarithms_[i], logarithms_[i + 1], place - static_cast<double>(i)));
}

}  // namespace bvplab

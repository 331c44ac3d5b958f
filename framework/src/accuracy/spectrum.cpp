#include "accuracy/spectrum.hpp"

#include "accuracy/difference.hpp"
#include "analysis/scales.hpp"
#include "core/legendre.hpp"

namespace bvplab {
namespace {

constexpr std::size_t spacing_count = 6;
/// A value of mu below this share of the unit is rounding. Its root would be far larger than that.
constexpr double rounding_of_zero = 1e-12;
/// Stands in for the spacing where the lowest eigenvalues coincide.
constexpr double least_spacing = 1e-3;
/// The Arnoldi iteration gives an eigenvalue that stands alone to about this relative error.
constexpr double arnoldi_floor = 50 * epsilon;
/// The Arnoldi iteration leaves up to about this much of one state in another.
constexpr double leakage = 1e-7;
/// Values below this share of a state's size are not trusted to have a sign.
constexpr double least_lobe = 1e-3;
/// Two normalized functions that are this near have the same sign.
constexpr double same_sign_difference = 0.1;

}  // namespace

double eigenvalue_floor(const EigenPair& pair) { return std::min(arnoldi_floor / pair.independence, rounding_split); }

double SpectrumMeasure::eigenvalue(double mu) const {
    const int power = problem->shape().eigenvalue_power;
    if (power > 1 && std::abs(mu) < rounding_of_zero * unit) return 0;
    return std::copysign(std::pow(std::abs(mu), 1.0 / power), mu);
}

double SpectrumMeasure::mean_spacing(std::span<const EigenPair> pairs) const {
    const std::size_t lowest = std::min(pairs.size(), spacing_count);
    if (lowest == 1) return eigenvalue(unit);
    return (eigenvalue(pairs[lowest - 1].mu.real()) - eigenvalue(pairs[0].mu.real())) / static_cast<double>(lowest);
}

std::vector<double> SpectrumMeasure::differences(std::span<const EigenPair> best,
                                                 std::span<const EigenPair> other) const {
    const double spacing = std::max(mean_spacing(best), least_spacing * eigenvalue(unit));
    std::vector<double> found;
    for (std::size_t i = 0; i < count; ++i) {
        const double value = eigenvalue(best[i].mu.real());
        found.push_back(std::abs(value - eigenvalue(other[i].mu.real())) / std::max(std::abs(value), spacing));
    }
    return found;
}

bool SpectrumMeasure::are_within(const EigenPair& a, const EigenPair& b, double share) const {
    return std::abs(a.mu - b.mu) <= share * std::max(std::abs(a.mu), unit);
}

bool SpectrumMeasure::is_clustered(std::span<const EigenPair> pairs, std::size_t index) const {
    return (index > 0 && are_within(pairs[index], pairs[index - 1], cluster_gap)) ||
           (index + 1 < pairs.size() && are_within(pairs[index], pairs[index + 1], cluster_gap));
}

double SpectrumMeasure::function_difference(std::span<const EigenPair> best, std::span<const EigenPair> other) const {
    double largest = 0;
    for (std::size_t i = 0; i < count; ++i) {
        if (is_clustered(best, i) || is_clustered(other, i)) continue;
        const PerQuantity scales = eigenfunction_scales(*problem, best[i].function);
        const auto distance = [&](const Solution& to) {
            return largest_ratio(difference(*problem, best[i].function, to).largest, scales);
        };
        double apart = distance(other[i].function);
        if (apart > same_sign_difference)
            apart = std::min(apart, distance(combination(*problem, -1, other[i].function, 0, other[i].function)));
        largest = std::max(largest, apart);
    }
    return largest;
}

PerQuantity eigenfunction_scales(const Problem& problem, const Solution& function, bool is_clustered) {
    PerQuantity sizes = magnitudes(problem, function);
    sizes.back() = 0;
    PerQuantity scales = guessed_scales(problem, sizes);
    for (std::size_t i = 0; i < scales.size() && !is_clustered; ++i)
        scales[i] = sizes[i] > leakage * scales[i] ? sizes[i] : scales[i];
    scales.back() = infinity;
    return scales;
}

std::vector<double> lobe_signs(const Problem& problem, const Solution& function, std::size_t state, std::size_t most) {
    const double threshold = least_lobe * magnitudes(problem, function)[state];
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

}  // namespace bvplab

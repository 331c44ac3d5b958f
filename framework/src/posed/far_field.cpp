#include "posed/far_field.hpp"

#include "analysis/conditions.hpp"
#include "analysis/local_modes.hpp"

#include <bit>

namespace bvplab {
namespace {

/// The distances looked at run from 2^-40 to 2^40 times the length that is given.
constexpr int octaves = 40;
constexpr int samples_per_octave = 8;
constexpr double largest_mu = 1e150;
/// Two modes whose growth differs by less than this share of their frequency are a pair that oscillates.
constexpr double same_growth = 1e-7;
/// The solutions of y'' = -c y / x^2 have ever more zeros if the root of c is above this.
constexpr double kneser = 0.5;
/// Thresholds far out agree to this share of that nearer in, or else the coefficients oscillate.
constexpr double settled_share = 1e-6;

std::vector<double> distances_for(const Problem& problem, double origin, double direction, double length) {
    std::vector<double> distances;
    for (int i = -octaves * samples_per_octave; i <= octaves * samples_per_octave; ++i)
        distances.push_back(length * std::exp2(static_cast<double>(i) / samples_per_octave));
    for (const Feature& feature : problem.features()) {
        if (direction * (feature.x - origin) > 0) distances.push_back(direction * (feature.x - origin));
    }
    std::ranges::sort(distances);
    return distances;
}

Samples samples_at(const Problem& problem, std::vector<double> distances, double origin, double direction) {
    for (double& x : distances) x = origin + direction * x;
    Samples samples(problem, distances);
    std::ranges::fill(samples.states(), 0.0);
    return samples;
}

/// The number half way between two others in the order of all doubles, so that 64 halvings find any.
double midway(double low, double high) {
    if (low < 0 && high > 0) return 0;
    const auto bits = [](double value) { return std::bit_cast<std::uint64_t>(std::abs(value)); };
    return std::copysign(std::bit_cast<double>(bits(low) / 2 + bits(high) / 2), low + high);
}

}  // namespace

FarField::FarField(const Problem& problem, std::size_t side, double length)
    : problem_(&problem),
      origin_(finite_part(problem.shape().interval).at(side)),
      direction_(side == 0 ? -1 : 1),
      excluded_(conditions_at(problem, direction_ * infinity).size()),
      distances_(distances_for(problem, origin_, direction_, length)),
      samples_(samples_at(problem, distances_, origin_, direction_)) {}

FarField::Modes FarField::modes_at(const Samples& samples, std::size_t point) const {
    std::vector<std::complex<double>> rates = growth_rates(*problem_, samples, point);
    if (rates.empty() || !std::isfinite(std::abs(rates[0]))) return {infinity, 0};
    std::ranges::sort(rates, std::greater(), [&](std::complex<double> rate) { return direction_ * rate.real(); });
    const std::complex<double> above = excluded_ > 0 ? rates[std::min(excluded_, rates.size()) - 1] : -rates[0];
    const std::complex<double> below = excluded_ < rates.size() ? rates[excluded_] : -above;
    const double decay = direction_ * (above - below).real() / 2;
    return decay > same_growth * std::abs(above.imag()) ? Modes{decay, 0} : Modes{0, std::abs(above.imag())};
}

double FarField::threshold_at(double distance) const {
    Samples samples = samples_at(*problem_, {distance}, origin_, direction_);
    const auto oscillates = [&](double mu) {
        samples.evaluate_with_jacobian({&mu, 1});
        return modes_at(samples, 0).frequency * distance > kneser;
    };
    double low = -largest_mu;
    double high = largest_mu;
    if (!oscillates(high)) return infinity;
    for (int halving = 0; halving < 64; ++halving) {
        const double middle = midway(low, high);
        (oscillates(middle) ? high : low) = middle;
    }
    return high;
}

double FarField::threshold() {
    constexpr std::array<std::size_t, 6> steps_back{0, 3, 8, 14, 21, 29};
    std::vector<double> found;
    for (const std::size_t back : steps_back) found.push_back(threshold_at(distances_[distances_.size() - 1 - back]));
    if (std::ranges::is_sorted(found, std::greater()) || std::ranges::is_sorted(found)) return found[0];
    const auto [least, most] = std::ranges::minmax(found);
    return most - least <= settled_share * std::abs(most) ? found[0] : not_a_number;
}

double FarField::reach_for(double mu, double depth) {
    samples_.evaluate_with_jacobian({&mu, 1});
    std::vector<double> decay(distances_.size());
    std::size_t first = 0;
    for (std::size_t i = 0; i < decay.size(); ++i) {
        const Modes modes = modes_at(samples_, i);
        decay[i] = modes.decay;
        if (modes.frequency > 0) first = i;
    }
    for (std::size_t i = first; i + 1 < decay.size(); ++i) {
        const double step = distances_[i + 1] - distances_[i];
        const double rate = std::min(decay[i], decay[i + 1]);
        if (rate * step >= depth) return distances_[i] + depth / rate;
        if (step > 0) depth -= rate * step;
    }
    return infinity;
}

bool FarField::turns_beyond(double mu, double distance) {
    samples_.evaluate_with_jacobian({&mu, 1});
    // The threshold is that of the furthest place, so the distances next to that tell nothing.
    for (std::size_t i = 0; i + samples_per_octave * octaves / 2 < distances_.size(); ++i) {
        if (distances_[i] >= distance && modes_at(samples_, i).frequency * distances_[i] > kneser) return true;
    }
    return false;
}

}  // namespace bvplab

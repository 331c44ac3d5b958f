#include "analysis/asymptotics.hpp"

#include "analysis/local_modes.hpp"
#include "core/per_quantity.hpp"

#include <numbers>

namespace bvplab {
namespace {

/// Two values of -mu beside which all other terms vanish, whatever the units.
constexpr double large = 1e60;
constexpr double larger_by = 1e10;
/// Rates that grow more slowly with mu than this power do not depend on it.
constexpr double least_exponent = 0.01;
/// A mode is driven by mu if it is not far below the fastest and makes this many radians across the interval.
constexpr double share_of_fastest = 1e-3;
constexpr double fast_radians = 1e4;
/// A mode oscillates if the real part of its rate is below this share.
constexpr double share_of_decay = 1e-6;
/// The eigenvalues at one point cost the cube of the states, so a larger system gets fewer points.
std::size_t points_for(std::size_t states) { return states <= 8 ? 48 : states <= 40 ? 8 : 1; }

/// A little off the middle of equal steps, where a symmetric weight might vanish.
std::vector<double> sample_points(const Problem& problem, std::size_t count) {
    const std::vector<double>& breaks = problem.shape().interval;
    std::vector<double> x;
    for (std::size_t piece = 0; piece + 1 < breaks.size(); ++piece) {
        const std::size_t here = 1 + count / (breaks.size() - 1);
        for (std::size_t i = 0; i < here; ++i) {
            x.push_back(breaks[piece] + (breaks[piece + 1] - breaks[piece]) * (static_cast<double>(i) + 0.43) /
                                            static_cast<double>(here));
        }
    }
    return x;
}

struct Modes {
    double mean_rate = 0;
    bool oscillate = false;
};

/// The eigenvalues of the first-order form's matrix along the interval.
Modes modes_at(const Problem& problem, double mu) {
    Samples samples(problem, sample_points(problem, points_for(problem.state_count())));
    samples.evaluate_with_jacobian({&mu, 1});
    Modes modes;
    std::vector<std::complex<double>> rates;
    for (std::size_t point = 0; point < samples.size(); ++point) {
        bool is_new = point == 0;
        for (std::size_t e = 0; !is_new && e < problem.shape().jacobian.size(); ++e)
            is_new = samples.jacobian(e, point) != samples.jacobian(e, point - 1);
        if (is_new) rates = growth_rates(problem, samples, point);
        double fastest = 0;
        for (const std::complex<double>& rate : rates) fastest = std::max(fastest, std::abs(rate));
        modes.mean_rate += fastest / static_cast<double>(samples.size());
        for (const std::complex<double>& rate : rates) {
            const bool is_fast =
                std::abs(rate) > share_of_fastest * fastest && std::abs(rate) * length_of(problem) > fast_radians;
            modes.oscillate |= is_fast && std::abs(rate.real()) < share_of_decay * std::abs(rate);
        }
    }
    return modes;
}

}  // namespace

Asymptotics asymptotics(const Problem& problem) {
    const Modes near = modes_at(problem, -large);
    const Modes far = modes_at(problem, -large * larger_by);
    const double exponent = std::log(far.mean_rate / near.mean_rate) / std::log(larger_by);
    if (!(exponent > least_exponent)) return {};
    const double unit = large * std::pow(std::numbers::pi / (near.mean_rate * length_of(problem)), 1 / exponent);
    return {std::isnormal(unit) ? unit : 1, exponent, far.oscillate};
}

}  // namespace bvplab

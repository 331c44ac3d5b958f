#include "accuracy/rounding.hpp"

#include "analysis/scales.hpp"
#include "discrete/probes.hpp"

namespace bvplab {
namespace {

/// A probe gives one random sample of the noise. The true error is seldom more than twice that.
constexpr double sample_margin = 2;
/// Noise below this share of the tolerance, and below the second number, is not worth measuring better.
constexpr double negligible_share = 1e-3;
constexpr double negligible_noise = 1e-11;
/// Summing a series loses a few digits in the last place, which local errors cannot tell from an error of the mesh.
constexpr double finest_tolerance = 16 * epsilon;
/// Local errors take differences of a solution, which magnifies its noise about this much.
constexpr double noise_in_local_errors = 10;

/// In a thin layer the model, which adds up a rounding error at every node, is some times too high for the
/// derivatives. For the functions it stays, since it also stands for the rounding of the problem's data.
void sharpen_derivatives(Task& task, const PerQuantity& sizes, PerQuantity& noise) {
    const PerQuantity sampled = sampled_noise(task.equations(), task.values());
    if (sampled.empty()) return;
    for_each_derivative(task.equations().problem(), [&](std::size_t state) {
        const double share_below = sizes[state - 1] > 0 ? noise[state - 1] / sizes[state - 1] : 0;
        noise[state] = std::max(sampled[state] / sample_margin, std::min(noise[state], share_below * sizes[state]));
    });
}

}  // namespace

double Rounding::conditioning() const { return floor / (sample_margin * epsilon); }

PerQuantity error_scales(const PerQuantity& sizes, const PerQuantity& inherited, const PerQuantity& guessed,
                         const PerQuantity& noise, double tolerance) {
    PerQuantity scales = sizes;
    for (std::size_t i = 0; i < scales.size(); ++i) {
        if (sizes[i] == 0) scales[i] = inherited[i] > 0 ? inherited[i] : guessed[i];
        if (sizes[i] < small_share * inherited[i] && !noise.empty()) {
            const double hidden = noise_margin * noise[i];
            const double most = inherited[i] * (sizes[i] <= hidden ? 1 : std::min(1.0, rounding_reach / tolerance));
            scales[i] = std::max(scales[i], std::min(hidden / tolerance, most));
        }
        scales[i] = std::max(scales[i], least_scale);
    }
    return scales;
}

PerQuantity allowed_errors(const Problem& problem, const PerQuantity& sizes, const PerQuantity& noise,
                           double tolerance) {
    PerQuantity allowed = sizes;
    for (std::size_t i = 0; i < allowed.size(); ++i) {
        const double size = sizes[i] > 0 ? std::max(sizes[i], least_scale) : guessed_scales(problem, sizes)[i];
        allowed[i] = std::max(size * std::max(tolerance, finest_tolerance),
                              noise.empty() ? 0 : noise_in_local_errors * noise[i]);
    }
    return allowed;
}

Rounding measure_rounding(Task& task, const Solution& solution, const PerQuantity& sizes, double tolerance) {
    const Problem& problem = task.equations().problem();
    const PerQuantity levelled = levelled_noise(task.equations(), task.values());
    Rounding found{sizes, sizes};
    PerQuantity noise = levelled;  // It bounds the noise, and where it is small that saves all else
    if (levelled.empty() ||
        !(largest_ratio(levelled, sizes) < std::min(negligible_share * tolerance, negligible_noise))) {
        noise = task.noise();
        const PerQuantity inherited = inherited_scales(problem, solution, sizes);
        const PerQuantity guessed = guessed_scales(problem, sizes);
        found.scales = error_scales(sizes, inherited, guessed, noise, tolerance);
        for (std::size_t i = 0; i < sizes.size(); ++i)
            found.scales_of_the_whole[i] = std::max(found.scales[i], small_share * inherited[i]);
        if (!noise.empty() && sample_margin * largest_ratio(noise, found.scales) > tolerance)
            sharpen_derivatives(task, sizes, noise);
    }
    if (!noise.empty()) found.floor = sample_margin * std::max(largest_ratio(noise, found.scales), epsilon);
    if (!levelled.empty())
        found.sensitivity = largest_ratio(without_derivatives(problem, levelled), found.scales_of_the_whole) / epsilon;
    return found;
}

}  // namespace bvplab

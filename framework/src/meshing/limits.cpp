#include "meshing/limits.hpp"

namespace bvplab {
namespace {

/// Any first mesh has about this many intervals, less a margin, and so resolves a mode that needs no more.
constexpr double intervals_for_free = 6;
constexpr double oscillating_intervals_for_free = 4;
/// Even a method of low order samples a layer that is this many times thinner than the interval.
constexpr double gentle_layer = 30;
/// Bakhvalov's widths grow as exp(depth / order). A little slower leaves room for the constants.
constexpr double bakhvalov_growth = 0.8;
/// The limits of a layer end at this many times the depth, where the design's own grading is as fine, or at this share
/// of the interval. Each covers a depth over which the width grows by about a fifth.
constexpr double graded_anyway = 4;
constexpr double widest_share = 0.25;
constexpr double depth_per_order = 0.25;
/// A Gaussian has fallen to 3e-4 at 4 widths, and to 2e-11 at 7.
constexpr double gaussian_core = 4;
constexpr double gaussian_tail = 7;
/// Two jumps make a band if their gap lies between these shares of the interval. Nearer ones are one jump found twice.
constexpr double thinnest_band = 1e-8;
constexpr double widest_band = 1.0 / 16;
/// The edges of a band are resolved to this share of its width.
constexpr double band_edge = 1.0 / 50;

void limit_around(double centre, double core, double tail, double width, std::vector<WidthLimit>& limits) {
    limits.push_back({centre - core, centre + core, width});
    limits.push_back({centre - tail, centre + tail, 2 * width});
}

/// Lengths here are in units of 1 / rate.
void limit_for_end_layer(const Layers::AtEnd& layer, Resolution resolution, double length,
                         std::vector<WidthLimit>& limits) {
    const double whole = layer.rate * length;
    if (whole < std::min(intervals_for_free * resolution.step, gentle_layer)) return;
    const double room = std::abs(layer.far - layer.x) * layer.rate;
    const double unit = std::copysign(1 / layer.rate, layer.far - layer.x);
    for (double depth = 0; depth < room;) {
        const double width = resolution.step * std::exp(bakhvalov_growth * depth / resolution.order);
        if (width > graded_anyway * std::max(depth, resolution.step) || width > widest_share * whole) break;
        const double next = std::min(room, depth + std::max(width, depth_per_order * resolution.order));
        const auto [from, to] = std::minmax({layer.x + depth * unit, layer.x + next * unit});
        limits.push_back({from, to, width / layer.rate});
        depth = next;
    }
}

}  // namespace

/// The last term of the Legendre series of exp(x) on a width h is about (h / 1.5 p)^p, and the step aims a little
/// below the tolerance. It stays above p / 50: a low order at a tight tolerance finds the rest from its local errors.
Resolution::Resolution(int method_order, double tolerance)
    : order(method_order), step(1.15 * order * std::max(0.02, std::pow(tolerance / 4, 1.0 / order))) {}

void limit_for_layers(const Layers& layers, Resolution resolution, double length, std::vector<WidthLimit>& limits) {
    for (const Layers::AtEnd& layer : layers.at_ends) limit_for_end_layer(layer, resolution, length, limits);
    // A Gaussian varies about twice as fast as exp(x / width), and an interval wider than it could miss it.
    for (const auto& [centre, width] : layers.turning_points) {
        limit_around(centre, gaussian_core * width, gaussian_tail * width, width * std::min(resolution.step / 2, 2.0),
                     limits);
    }
}

void limit_for_oscillations(const Layers& layers, Resolution resolution, double length,
                            std::vector<WidthLimit>& limits) {
    for (const auto& [from, to, frequency] : layers.oscillations) {
        if (frequency * length > oscillating_intervals_for_free * resolution.step)
            limits.push_back({from, to, resolution.step / frequency});
    }
}

void limit_for_narrow_terms(std::span<const Feature> features, int order, std::vector<WidthLimit>& limits) {
    for (const Feature& feature : features) {
        // A method of low order has few points per interval, and needs two intervals per width to see the shape.
        const double width = feature.width * (order < 4 ? 0.5 : 1);
        if (width > 0) limit_around(feature.x, (gaussian_core - 1) * width, gaussian_tail * width, width, limits);
    }
}

void limit_for_bands(std::span<const Feature> features, int order, double length, std::vector<WidthLimit>& limits) {
    std::vector<double> jumps;
    for (const Feature& feature : features) {
        if (feature.width == 0) jumps.push_back(feature.x);
    }
    std::ranges::sort(jumps);
    for (std::size_t i = 1; i < jumps.size(); ++i) {
        const double gap = jumps[i] - jumps[i - 1];
        if (gap < thinnest_band * length || gap > widest_band * length) continue;
        limit_for_narrow_terms(std::array<Feature, 2>{{{jumps[i - 1], band_edge * gap}, {jumps[i], band_edge * gap}}},
                               order, limits);
    }
}

/// It spans two widths, so that equidistribution puts a node inside it.
WidthLimit limit_at(double x, double width) { return {x - 2 * width, x + 2 * width, width}; }

double intervals_for(std::span<const WidthLimit> limits) {
    double count = 0;
    for (const WidthLimit& limit : limits) count += (limit.to - limit.from) / limit.width;
    return count;
}

}  // namespace bvplab

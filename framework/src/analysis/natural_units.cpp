#include "analysis/natural_units.hpp"

#include "core/per_quantity.hpp"

#include <bvplab/mesh.hpp>
#include <bvplab/samples.hpp>

namespace bvplab {
namespace {

constexpr std::size_t sampled_intervals = 16;

/// One function changes by `gain` times the size of another.
struct Link {
    std::size_t driven, driving;
    double gain;
};

std::vector<Link> links_of(const Problem& problem) {
    const Mesh mesh = Mesh::uniform(problem, sampled_intervals + problem.shape().interval.size());
    std::vector<double> x;
    for (std::size_t i = 0; i < mesh.intervals(); ++i) x.push_back(mesh.point(i, 0.5));
    Samples samples(problem, x);
    samples.evaluate_with_jacobian();
    std::vector<Link> links;
    for (std::size_t entry = 0; entry < problem.shape().jacobian.size(); ++entry) {
        const auto [driven, state] = problem.shape().jacobian[entry];
        std::size_t driving = 0;
        while (problem.first_state(driving + 1) <= state) ++driving;
        double integral = 0;
        for (std::size_t i = 0; i < x.size(); ++i) integral += mesh.width(i) * std::abs(samples.jacobian(entry, i));
        const double integrations = static_cast<double>(problem.shape().functions[driven].order - 1) -
                                    static_cast<double>(state - problem.first_state(driving));
        const double gain = integral * std::pow(length_of(problem), integrations);
        if (std::isnormal(gain)) links.push_back({driven, driving, std::exp2(std::round(std::log2(gain)))});
    }
    return links;
}

}  // namespace

std::vector<double> natural_units(const Problem& problem) {
    const std::vector<Link> links = links_of(problem);
    std::vector<double> units(problem.function_count());
    units[0] = 1;
    // A function is followed to those that drive it, as a derivative does, before those that it drives.
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (const Link& link : links) {
            if (units[link.driven] == 0 || units[link.driving] != 0) continue;
            units[link.driving] = units[link.driven] / link.gain;
            has_grown = true;
        }
        for (const Link& link : links) {
            if (has_grown || units[link.driven] != 0 || units[link.driving] == 0) continue;
            units[link.driven] = units[link.driving] * link.gain;
            has_grown = true;
        }
    }
    for (double& unit : units) unit = std::isnormal(unit) ? unit : 1;
    return units;
}

}  // namespace bvplab

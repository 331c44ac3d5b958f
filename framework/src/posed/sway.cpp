#include "posed/sway.hpp"

#include "analysis/conditions.hpp"
#include "core/solution_algebra.hpp"
#include "posed/reach.hpp"

namespace bvplab {
namespace {

/// Where the solutions that a condition at infinity excludes do not decay, it sways the core by about its own change.
constexpr double plain_sway = 10;
/// A solution that decays more slowly than this power of the distance counts as excluded. That is Hartree's choice for
/// the boundary layers of Falkner and Skan, where the power is up to 0.4.
constexpr double least_power = 0.7;

/// How much a change of the conditions at infinity changes the solution in the core, over what it does where they
/// stand.
double sway_of(const Problem& problem, Stage& stage, Ends core) {
    std::vector<double> shifts(problem.shape().conditions.size());
    std::vector<Reading> far;
    const ConditionValues values(stage.problem(), stage.found.solution);
    for (std::size_t condition = 0; condition < shifts.size(); ++condition) {
        for (const Reading& reading : readings_of(problem, condition)) {
            if (!std::isinf(reading.x)) continue;
            far.push_back(reading);
            shifts[condition] += (1 + scattered(condition) / 2) * std::abs(values.derivative(condition, reading)) *
                                 stage.scales()[reading.quantity];
        }
    }
    const Solution response = far.empty() ? Solution() : stage.response_to(shifts);
    if (response.empty()) return 0;
    // A response may vanish at the end and yet tend to no limit, so all the outer half of the reach counts.
    double at_ends = 0;
    for (const double share : {0.5, 0.6, 0.7, 0.85, 1.0}) {
        const Ends places = share == 1 ? stage.ends() : moved_out(problem, stage.ends(), share);
        for (const Reading& reading : far) {
            const double value = quantities_at(response, places.at(reading.x > 0 ? 1 : 0))[reading.quantity];
            at_ends = std::max(at_ends, std::abs(value) / stage.scales()[reading.quantity]);
        }
    }
    double in_core = 0;
    for (const double x : response.mesh().nodes()) {
        if (x >= core[0] && x <= core[1])
            in_core = std::max(in_core, largest_ratio(magnitudes_of(quantities_at(response, x)), stage.scales()));
    }
    return in_core / at_ends;
}

}  // namespace

bool is_held_by_the_cut_alone(const Problem& problem, Stage& nearer, Stage& further, double factor, Ends core) {
    const double sway = sway_of(problem, further, core);
    return sway > plain_sway && sway > std::pow(factor, least_power) * sway_of(problem, nearer, core);
}

}  // namespace bvplab

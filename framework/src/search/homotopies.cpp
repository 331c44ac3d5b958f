#include "search/homotopies.hpp"

#include "analysis/conditions.hpp"
#include "analysis/layers.hpp"
#include "analysis/probe_state.hpp"
#include "transforms/eased.hpp"
#include "transforms/time_step.hpp"

#include <fmt/format.h>

#include <numbers>

namespace bvplab {
namespace {

/// Easing starts where the fastest mode spans one of this many intervals, but never above the given share.
constexpr std::size_t gentle_intervals = 8;
constexpr double greatest_first_share = 0.25;
constexpr double least_first_share = 1e-30;
/// Each further try more than squares the share.
constexpr int easing_tries = 5;

/// A rate is the inverse of a step, in units of the time that diffusion or transport takes across the interval.
constexpr double first_rate = 100;
constexpr double steady_rate = 1e-3;
constexpr double hopeless_rate = 1e16;
constexpr double rate_after_failure = 8;
constexpr int most_time_steps = 80;
/// A mesh this fine at a loose tolerance follows a solution that is blowing up.
constexpr std::size_t blown_up_intervals = 5000;

/// The equations such as y' = v, which only give a derivative a name. Left alone, they make a first-order form ease as
/// the equation that it stands for does.
std::vector<bool> naming_equations(const Problem& problem) {
    const double x = std::lerp(problem.left(), problem.right(), 1 / std::numbers::e);
    const PerQuantity state = generic_state(problem);
    Samples samples(problem, {&x, 1});
    evaluate_at(problem, state, samples);
    std::vector<bool> is_naming(problem.function_count());
    for (std::size_t equation = 0; equation < is_naming.size(); ++equation) {
        for (std::size_t other = 0; other < is_naming.size(); ++other) {
            if (other != equation && samples.f(equation, 0) == state[problem.first_state(other)])
                is_naming[equation] = true;
        }
    }
    return is_naming;
}

}  // namespace

std::optional<PathEnd> ease(Run& run, const Problem& problem, const Attempt& start, double tolerance) {
    EasedProblem eased(problem);
    eased.kept = naming_equations(problem);
    const auto at = [&](double log_share) -> const Problem& {
        eased.share = std::exp(log_share);
        run.note([&] { return fmt::format("easing the equations to {:.3g} of their strength", eased.share); });
        return eased;
    };
    const double stiffness =
        find_layers(problem, run.analysis, start.solution, Mesh::uniform(problem, gentle_intervals)).stiffness;
    double from = std::log(std::clamp(gentle_intervals / stiffness, least_first_share, greatest_first_share));
    for (int tries = 0; tries < easing_tries && !run.meter.is_exhausted(); ++tries, from = 2 * from - 1) {
        Attempt easy = step_on_the_way(run, at(from), start, tolerance);
        if (easy.is_final) break;
        if (easy.solved()) return follow_path(run, at, std::move(easy), {from, 0, 1, false, tolerance});
    }
    return std::nullopt;
}

/// Even orders alternate, as for diffusion and for a beam. In an odd order, information enters at the end that has more
/// of the function's conditions.
std::vector<double> well_posed_signs(const Problem& problem) {
    std::vector<int> rightward_surplus(problem.function_count());
    for (std::size_t condition = 0; condition < problem.shape().conditions.size(); ++condition) {
        for (const Reading& reading : readings_of(problem, condition)) {
            if (reading.is_state()) rightward_surplus[reading.function] += reading.x == problem.right() ? 1 : -1;
        }
    }
    std::vector<double> signs;
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        const std::size_t order = problem.shape().functions[function].order;
        const double even_sign = order / 2 % 2 == 1 ? 1 : -1;
        signs.push_back(order % 2 == 1 && rightward_surplus[function] > 0 ? -even_sign : even_sign);
    }
    return signs;
}

std::optional<Attempt> relax(Run& run, const Problem& problem, const Attempt& start) {
    const std::vector<double> signs = well_posed_signs(problem);
    Attempt current = start;
    double rate = first_rate;
    for (int step = 0; step < most_time_steps && rate < hopeless_rate && !run.meter.is_exhausted(); ++step) {
        run.note([&] { return fmt::format("a step of {:.3g} in pseudo-time", 1 / rate); });
        std::vector<double> rates = signs;
        for (std::size_t function = 0; function < rates.size(); ++function)
            rates[function] *= rate / std::pow(length_of(problem), problem.shape().functions[function].order);
        Attempt next = step_on_the_way(run, *time_step(problem, current.solution, std::move(rates)), current);
        if (next.is_final || next.solution.mesh().intervals() > blown_up_intervals) break;
        if (!next.solved()) {
            rate *= rate_after_failure;
            continue;
        }
        // Only the end matters, so a step that converged at all is lengthened, and boldly.
        rate /= std::pow(step_growth(std::min<std::size_t>(next.first_iterations, 6)), 2);
        current = std::move(next);
        if (rate < steady_rate) return current;
    }
    return std::nullopt;
}

}  // namespace bvplab

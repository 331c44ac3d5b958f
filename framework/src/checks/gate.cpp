#include "checks/gate.hpp"

#include "accuracy/difference.hpp"
#include "analysis/conditions.hpp"
#include "analysis/poles.hpp"
#include "checks/isolation.hpp"
#include "checks/regularity.hpp"
#include "checks/spectrum.hpp"

#include <fmt/format.h>

#include <optional>

namespace bvplab {
namespace {

/// An opinion that is less accurate than this says nothing of another's error.
constexpr double useful_opinion = 0.01;
/// On a fixed mesh an estimate stands unless the measured error is this many times larger.
constexpr double estimate_slack = 2;

void check_regularity(const Run& run, const Problem& problem, Attempt& found) {
    if (run.analysis.singular_sides.empty()) return;
    const std::vector<SingularSide> sides = sides_along(problem, run.analysis.singular_sides, found.solution);
    Outcome outcome = found.solved() ? check_singular_points(problem, sides) : Outcome::success();
    // Another method may meet a condition only weakly, so for it the second opinion speaks.
    if (outcome.solved() && run.is_reference())
        outcome = check_singular_conditions(problem, sides, found.solution, found.accuracy.rounding.scales);
    if (!outcome.solved()) found.blame_problem(std::move(outcome));
}

void check_conditions(const Run& run, const Problem& problem, Attempt& found) {
    const double misfit = condition_misfit(problem, found.solution, found.accuracy.rounding.scales);
    if (misfit <= run.options->tolerance) return;
    found.end_with(
        {Status::not_converged, fmt::format("the solution found misses a condition by a relative {:.1e}", misfit)},
        false);
}

std::optional<double> distance_from(const Run& run, const Problem& problem, const Attempt& opinion,
                                    const Solution& solution) {
    const bool has_answer = opinion.solved() || opinion.status == Status::tolerance_not_met;
    if (!has_answer || !(opinion.accuracy.total() < useful_opinion)) return std::nullopt;
    return largest_ratio(difference_on_both_meshes(problem, solution, opinion.solution).largest,
                         larger_of(opinion.accuracy.rounding.scales, run.scales_of_zeros));
}

/// A fixed mesh promises no accuracy, so only a verdict on the problem refuses its solution.
void check_fixed_mesh(const Run& run, const Problem& problem, Attempt& found, const SecondOpinion& ask) {
    Attempt opinion = ask(found.solution);
    if (const auto apart =
            std::isnan(found.accuracy.error) ? std::nullopt : distance_from(run, problem, opinion, found.solution);
        apart && !agrees_with_opinion(*apart, opinion.accuracy.total(), estimate_slack * found.accuracy.error)) {
        found.accuracy.error = *apart;
    }
    if (!problem.shape().linear && !opinion.solved() && !opinion.is_final) opinion = ask({});
    if (opinion.blames_problem) found.blame_problem({opinion.status, std::move(opinion.message)});
}

/// A method's own estimate cannot see an error that refining leaves alone, and the error of a low order can hide that
/// a problem is all but singular. Nothing if the opinion leaves the matter open.
std::optional<Passage> hold_against_opinion(const Run& run, const Problem& problem, Attempt& found,
                                            const Attempt& opinion) {
    if (opinion.blames_problem) {
        found.blame_problem({opinion.status, opinion.message});
        return Passage::decided;
    }
    if (opinion.status == Status::not_converged && !problem.shape().linear && !problem.shape().switches) {
        found.end_with({Status::not_converged,
                        "started from the solution found, the default method does not converge, so it may be a "
                        "solution on this mesh only"},
                       false);
        return Passage::decided;
    }
    const std::optional<double> apart = distance_from(run, problem, opinion, found.solution);
    if (!apart) return std::nullopt;
    if (agrees_with_opinion(*apart, opinion.accuracy.total(), run.options->tolerance)) {
        found.accuracy.error = std::max(found.accuracy.error, *apart - opinion.accuracy.total());
        return Passage::decided;
    }
    found.end_with(
        {Status::tolerance_not_met,
         fmt::format(
             "the tolerance {:g} was not met: {} estimates its error as {:.1e}, but its solution is a relative "
             "{:.1e} from that of the default method. Either refining the mesh does not improve this method, or "
             "the problem is too sensitive for it",
             run.options->tolerance, run.methods.names().discretization, found.accuracy.total(), *apart)},
        true);
    found.accuracy.error = *apart;
    return Passage::underestimated;
}

}  // namespace

/// An estimate is usually well above the true error, so an opinion that is much better than the tolerance is exact.
bool agrees_with_opinion(double apart, double uncertainty, double tolerance) {
    return apart <= (2 * uncertainty < tolerance ? tolerance : tolerance + uncertainty);
}

Outcome check_before_solving(const Run& run, const Problem& problem) {
    return problem.shape().linear ? check_singular_points(problem, run.analysis.singular_sides) : Outcome::success();
}

void check_for_poles(Run& run, const Problem& problem, Attempt& found) {
    const bool has_solution = found.solved() || found.status == Status::tolerance_not_met;
    const std::optional<double> pole =
        has_solution && !run.allows_poles ? crossed_pole(problem, found.solution) : std::nullopt;
    if (!pole) return;
    run.has_met_pole = true;
    found.accuracy = {};
    found.end_with({Status::not_finite, fmt::format("the solution found passes through a zero of a denominator near {}",
                                                    problem.place_name(*pole, 4))},
                   false);
}

Passage pass_gate(Run& run, const Problem& problem, Attempt& found, const SecondOpinion& ask) {
    check_for_poles(run, problem, found);
    if (found.solved() || found.status == Status::tolerance_not_met) check_regularity(run, problem, found);
    if (found.status == Status::tolerance_not_met && run.is_reference() &&
        !(found.accuracy.rounding.sensitivity < plain_sensitivity))
        look_closer(run, problem, found);
    if (found.solved() && !run.has_fixed_mesh()) check_conditions(run, problem, found);
    if (!found.solved() || found.is_chosen_by_guess) return Passage::decided;

    if (!run.is_reference()) {
        const CheckingScope checking(run.meter.ledger());
        if (run.has_fixed_mesh()) {
            check_fixed_mesh(run, problem, found, ask);
            return Passage::decided;
        }
        if (const auto passage = hold_against_opinion(run, problem, found, ask(found.solution))) return *passage;
    }
    if (run.is_reference() && is_plainly_isolated(found.accuracy, run.options->tolerance, problem.shape().linear))
        return Passage::decided;
    look_closer(run, problem, found);
    // A finer solution may have taken the place of the one that was checked.
    if (found.solved()) check_for_poles(run, problem, found);
    if (found.solved()) check_conditions(run, problem, found);
    return Passage::decided;
}

void hold_against_opinion(const Run& run, const SpectrumMeasure& measure, Eigenpairs& found, const Eigenpairs& opinion,
                          const std::string& name) {
    if (opinion.is_complex && !run.has_fixed_mesh()) static_cast<Outcome&>(found) = opinion;
    if (!opinion.has_values()) return;
    const std::vector<double> apart = measure.differences(opinion.pairs, found.pairs);
    for (std::size_t i = 0; i < measure.count; ++i) {
        const double allowed = run.has_fixed_mesh() ? estimate_slack * found.estimates[i] : run.options->tolerance;
        if (agrees_with_opinion(apart[i], opinion.estimates[i], allowed)) continue;
        found.estimates[i] = apart[i];
        if (run.has_fixed_mesh() || !found.solved()) continue;
        static_cast<Outcome&>(found) = {
            Status::tolerance_not_met,
            fmt::format("the tolerance {:g} was not met: eigenvalue {} is a relative {:.1e} from that of the default "
                        "method, although {} estimates less",
                        run.options->tolerance, i + 1, apart[i], name)};
    }
}

void pass_gate(Run& run, const SpectrumMeasure& measure, Eigenpairs& found, const std::function<Eigenpairs()>& ask) {
    if (!found.solved()) return;
    // On a fixed mesh the answer is the discrete spectrum, whose functions need not look like the true ones.
    Outcome outcome = check_real(measure, found.pairs, run.has_fixed_mesh() ? 0 : std::ranges::max(found.estimates));
    found.is_complex = !outcome.solved();
    if (outcome.solved() && !run.has_fixed_mesh()) outcome = check_sturm_count(measure, found.pairs);
    if (!outcome.solved()) {
        static_cast<Outcome&>(found) = std::move(outcome);
    } else if (!run.uses_defaults() && !std::isnan(found.estimates[0])) {
        const CheckingScope checking(run.meter.ledger());
        hold_against_opinion(run, measure, found, ask(), run.methods.names().discretization);
    }
}

}  // namespace bvplab

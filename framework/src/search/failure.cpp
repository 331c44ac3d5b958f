#include "search/failure.hpp"

#include "analysis/scales.hpp"
#include "checks/regularity.hpp"
#include "checks/verdicts.hpp"
#include "search/reference.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// A path that turns back while the equations are this weak never left its start, and shows no fold of the problem.
constexpr double weakest_fold = 1e-11;
constexpr std::size_t most_intervals_looked_at = 500;

/// " near x = 0.5", where the equations are not finite or furthest from being met. Empty if that is not known.
std::string place_of_trouble(const Problem& problem, const Solution& iterate) {
    if (iterate.empty()) return {};
    const Mesh& mesh = iterate.mesh();
    std::vector<double> x;
    for (std::size_t i = 0; i < mesh.intervals(); i += 1 + mesh.intervals() / most_intervals_looked_at) {
        for (const double t : {0.02, 0.3, 0.5, 0.7, 0.98}) x.push_back(mesh.point(i, t));
    }
    Samples samples(problem, x);
    iterate.states(x, samples.states());
    samples.evaluate(iterate.unknowns());
    const PerQuantity scales = typical_scales(problem, magnitudes(problem, iterate));
    std::pair<double, double> worst{0, x[x.size() / 2]};
    for (std::size_t i = 0; i < x.size() && std::isfinite(worst.first); ++i) {
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            const double defect =
                iterate(x[i], function, problem.shape().functions[function].order) - samples.f(function, i);
            const double size =
                std::isfinite(defect) ? std::abs(defect) / scales[highest_state(problem, function)] : infinity;
            if (size > worst.first) worst = {size, x[i]};
        }
    }
    return " near " + problem.place_name(worst.second, 4);
}

}  // namespace

Attempt explain_linear(const Problem& problem, Attempt result) {
    if (!result.is_final && (result.status == Status::not_converged || result.status == Status::not_finite))
        result.message += place_of_trouble(problem, result.solution) + ". Check the coefficients there";
    return result;
}

Attempt explain_search(const Problem& problem, Attempt best, const std::optional<PathEnd>& fold) {
    const std::string advice =
        "Give a guess near the solution, or continue from an easy parameter value (--continue NAME=START)";
    if (best.status == Status::tolerance_not_met) return best;
    if (problem.shape().switches && best.status != Status::singular) {
        best.message +=
            ". The equations have a jump or a kink whose place depends on the solution, which may stop the iteration "
            "whether or not there is one. " +
            advice;
    } else if (fold && std::exp(fold->reached) > weakest_fold) {
        best.end_with(no_solution(fmt::format(
                          "With the equations eased there is one, but as they regain their strength it turns back or "
                          "blows up at {:.4g} of it{}, and no other start converged. A parameter may be past a "
                          "critical value. {}",
                          std::exp(fold->reached), place_of_trouble(problem, fold->last.solution), advice)),
                      false);
    } else if (best.status == Status::singular) {
        best.message = "the Jacobian is singular from every start, as " + best.message;
    } else {
        if (best.message.find(" near ") == std::string::npos) best.message += place_of_trouble(problem, best.solution);
        best.message += ". Other starts, easing and pseudo-time failed as well. " + advice;
    }
    return best;
}

// NOLINTNEXTLINE(misc-no-recursion): see consult_reference()
void assign_blame(Run& run, const Problem& problem, Attempt& failed) {
    if (failed.blames_problem || failed.status == Status::not_applicable) return;
    // Without a solution, the singular points of a nonlinear problem can only be judged at a generic state.
    if (const std::string cause = suspicion_of(problem, run.analysis.singular_sides); !cause.empty()) {
        failed.message += ". The cause may be that " + cause;
        return;
    }
    const bool accuses = failed.status == Status::singular || failed.status == Status::no_solution;
    if (run.uses_defaults()) {
        if (failed.status == Status::singular) return failed.blame_problem(not_unique(failed.message));
        failed.blames_problem = accuses;
        return;
    }
    if (!accuses && !problem.shape().linear && failed.status != Status::tolerance_not_met) return;
    const Attempt opinion = consult_reference(run, problem, {});
    if (opinion.blames_problem) return failed.blame_problem({opinion.status, opinion.message});
    if (!opinion.solved() || !accuses) return;
    const char* lead = failed.status == Status::singular ? "the discrete equations are singular, as " : "";
    failed.end_with(
        {failed.status == Status::singular ? Status::singular : Status::not_converged,
         fmt::format(
             "{}{}. The default method solves the problem, so the fault lies with the methods or the mesh chosen", lead,
             failed.status == Status::singular ? failed.message : "no start converged")},
        true);
}

}  // namespace bvplab

#include "core/legendre.hpp"
#include "core/solution_algebra.hpp"
#include "search/recovery.hpp"
#include "spline/chosen_member.hpp"
#include "spline/refit.hpp"
#include "spline/residual_control.hpp"

#include <bvplab/internal/spline.hpp>

#include <fmt/format.h>

namespace bvplab {
namespace {

using Verdict = Spline::Verdict;

/// Of the tolerance. The refit may use the rest.
constexpr double share_of_solve = 0.8;
/// A tolerance above this leaves open which solution it is.
constexpr double loosest_tolerance = 0.01;
/// The most for a second solve, if the first misses the conditions' tolerance, which is absolute.
constexpr double tolerance_for_conditions = 1e-9;

double largest_condition(const Problem& problem, const Solution& solution) {
    std::vector<double> values;
    for (const double x : problem.shape().condition_points) {
        for (std::size_t k = 0; k < problem.function_count(); ++k) values.push_back(solution(x, k));
    }
    values.insert(values.end(), solution.unknowns().begin(), solution.unknowns().end());
    std::vector<double> g(problem.quantity_count());
    problem.conditions(values, g, {});
    return all_finite(g) ? largest_magnitude(g) : infinity;
}

/// Taylor's coefficients at the left end: the j-th derivative of P[n] at -1 is (-1)^(n-j) (n+j)! / (2^j j! (n-j)!).
void write_powers(const Solution& solution, Spline& spline) {
    const Mesh& mesh = solution.mesh();
    const std::size_t functions = solution.state_count();
    const std::size_t terms = spline.terms = solution.series(0, 0).size();
    std::vector<double> taylor(terms * terms);
    for (std::size_t n = 0; n < terms; ++n) {
        double entry = n % 2 == 0 ? 1 : -1;
        for (std::size_t j = 0; j <= n; ++j) {
            taylor[j * terms + n] = entry;
            entry *= -static_cast<double>((n + j + 1) * (n - j)) / static_cast<double>((j + 1) * (j + 1));
        }
    }
    spline.coefficients.resize(terms * mesh.intervals() * functions);
    for (std::size_t i = 0; i < mesh.intervals(); ++i) {
        for (std::size_t k = 0; k < functions; ++k) {
            const std::span<const double> series = solution.series(i, k);
            double scale = 1;
            for (std::size_t j = 0; j < terms; ++j, scale /= mesh.width(i)) {
                double sum = 0;
                for (std::size_t n = terms; n-- > j;) sum += taylor[j * terms + n] * series[n];
                spline.coefficients[((terms - 1 - j) * mesh.intervals() + i) * functions + k] =
                    sum == 0 ? 0 : sum * scale;
            }
        }
    }
}

void describe(const Problem& problem, const Refit& fitted, Spline& spline) {
    const Solution& solution = fitted.solution;
    const Mesh& mesh = solution.mesh();
    const std::size_t functions = problem.function_count();
    spline.nodes.assign(mesh.nodes().begin(), mesh.nodes().end());
    spline.unknowns.assign(solution.unknowns().begin(), solution.unknowns().end());
    write_powers(solution, spline);
    for (std::size_t k = 0; k < functions; ++k) {
        for (std::size_t i = 0; i < mesh.intervals(); ++i) {
            spline.values.push_back(spline.coefficients[((spline.terms - 1) * mesh.intervals() + i) * functions + k]);
            spline.slopes.push_back(spline.coefficients[((spline.terms - 2) * mesh.intervals() + i) * functions + k]);
        }
        spline.values.push_back(solution(problem.right(), k));
        spline.slopes.push_back(solution(problem.right(), k, 1));
    }
    spline.rms_residuals = fitted.residuals.rms;
    spline.condition_residual = largest_condition(problem, solution);
}

/// Tells an observer of the last iterate on each mesh.
class Reporter {
public:
    Reporter(const Problem& problem, const SplineRequest& request) : problem_(&problem), request_(&request) {}

    void see(const Progress& progress) {
        if (progress.iterate == nullptr) return;
        if (progress.iteration == 1) flush();
        last_ = *progress.iterate;
    }

    void flush() {
        if (last_.state_count() == problem_->state_count() && last_.unknowns().size() == problem_->unknown_count()) {
            request_->observer(last_.mesh().nodes().size(), std::ranges::max(relative_residuals(*problem_, last_).rms),
                               largest_condition(*problem_, last_));
        }
        last_ = {};
    }

private:
    const Problem* problem_;
    const SplineRequest* request_;
    Solution last_;
};

/// Solved, unless the residual or the number of nodes says otherwise.
void judge_fit(const Run& run, const Problem& problem, const Refit& fitted, Spline& spline) {
    const Mesh& mesh = fitted.solution.mesh();
    const std::vector<double>& rms = fitted.residuals.rms;
    const std::vector<std::size_t> above = intervals_above_residual(run, problem, fitted.solution, rms);
    const auto place_of = [&](std::size_t i) { return problem.place_name(mesh[i], 6); };
    if (!above.empty()) {
        const std::size_t worst = std::ranges::max(above, {}, [&](std::size_t i) { return rms[i]; });
        spline.verdict = Verdict::too_coarse;
        spline.message = fmt::format("the error seems to meet the tolerance, but the residual stays at {:.1e} near {}",
                                     rms[worst], place_of(worst));
    } else if (mesh.intervals() > run.max_intervals) {
        spline.verdict = Verdict::too_coarse;
        spline.message = fmt::format("the tolerance was met only on {} nodes", mesh.nodes().size());
    } else if (const auto worst = std::ranges::max_element(rms); *worst > run.residual_tolerance) {
        spline.message +=
            fmt::format("{}the equations jump or are unbounded near {}, so the residual there is not small",
                        spline.message.empty() ? "" : "; ", place_of(static_cast<std::size_t>(worst - rms.begin())));
    }
}

Attempt solve_from_guess(Run& run, const Problem& problem) {
    if (Outcome outcome = run.choose_method(problem); !outcome.solved()) return {std::move(outcome)};
    run.look_at(problem);
    Attempt found = find_solution(run, problem);
    // The message of a solved attempt says that the guess was abandoned.
    if (found.solved() ? found.message.empty() : found.status != Status::singular) return found;
    std::optional<Attempt> member = member_chosen_by(run, problem, *run.options->start);
    if (!member) return found;
    member->message = "the solution is not unique: others lie arbitrarily near it, and the guess has picked this one";
    return std::move(*member);
}

Refit refit_within_limit(const Run& run, const Problem& problem, const Solution& solution,
                         std::span<const double> nodes) {
    const double allowed_error = run.options->tolerance * (1 - share_of_solve) / share_of_solve;
    Refit fitted = refit(problem, solution, nodes, allowed_error, run.residual_tolerance);
    if (fitted.solution.mesh().intervals() <= run.options->max_intervals) return fitted;
    return refit(problem, solution, solution.mesh().nodes(), allowed_error, run.residual_tolerance);
}

Spline spline_from(const Problem& problem, const SplineRequest& request, const SolveOptions& options, Solution& found) {
    Ledger ledger;
    Run run(problem, options, ledger);
    run.residual_tolerance = request.tolerance;
    Attempt attempt = solve_from_guess(run, problem);
    const bool has_solution =
        attempt.solved() || (attempt.status == Status::tolerance_not_met && !attempt.solution.empty());
    Refit fitted = refit_within_limit(run, problem, has_solution ? attempt.solution : *options.start, request.nodes);
    const auto misses_residual = [&] {
        return attempt.solved() &&
               !intervals_above_residual(run, problem, fitted.solution, fitted.residuals.rms).empty();
    };
    if (misses_residual()) {
        attempt = refine_for_residual(run, problem, std::move(attempt));
        fitted = refit_within_limit(run, problem, attempt.solution, request.nodes);
        // A part of an interval may have a larger mean than the whole.
        if (misses_residual())
            fitted = refit_within_limit(run, problem, attempt.solution, attempt.solution.mesh().nodes());
    }
    Spline spline{attempt.solved()                              ? Verdict::solved
                  : attempt.status == Status::tolerance_not_met ? Verdict::too_coarse
                                                                : Verdict::not_found,
                  std::move(attempt.message), !attempt.is_chosen_by_guess};
    spline.error_estimate = has_solution ? attempt.accuracy.total() : not_a_number;
    spline.meshes = std::max<std::size_t>(1, ledger.work.meshes - ledger.checking.work.meshes);
    found = std::move(attempt.solution);
    describe(problem, fitted, spline);
    if (spline.verdict == Verdict::solved) judge_fit(run, problem, fitted, spline);
    if (spline.verdict == Verdict::solved && !(spline.condition_residual <= request.condition_tolerance)) {
        spline.verdict = Verdict::misses_conditions;
        spline.message = fmt::format("a condition is missed by {:.1e}", spline.condition_residual);
    }
    return spline;
}

}  // namespace

Spline solve_as_spline(const Problem& problem, const SplineRequest& request) {
    const Solution guess = outline_of_guess(problem, request.nodes, request.guess);
    SolveOptions options;
    options.start = &guess;
    options.tolerance = share_of_solve * std::min(request.tolerance, loosest_tolerance);
    options.max_intervals =
        std::min(std::max(request.max_nodes, request.nodes.size()) - 1, most_intervals_for(problem));
    Reporter reporter(problem, request);
    if (request.observer) options.observer = [&](const Progress& progress) { reporter.see(progress); };
    Solution found;
    Spline spline = spline_from(problem, request, options, found);
    if (spline.verdict == Verdict::misses_conditions) {
        const Solution nearby = found;
        options.start = &nearby;
        options.tolerance = std::min(options.tolerance, tolerance_for_conditions);
        Spline closer = spline_from(problem, request, options, found);
        closer.meshes += spline.meshes;
        if (closer.verdict == Verdict::solved) spline = std::move(closer);
    }
    reporter.flush();
    return spline;
}

}  // namespace bvplab

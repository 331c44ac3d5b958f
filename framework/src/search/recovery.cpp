#include "search/recovery.hpp"

#include "analysis/condition_fit.hpp"
#include "checks/gate.hpp"
#include "search/candidates.hpp"
#include "search/failure.hpp"
#include "search/homotopies.hpp"
#include "search/jumps.hpp"
#include "search/plan.hpp"
#include "search/starts.hpp"

namespace bvplab {
namespace {

constexpr std::size_t finer_first_mesh = 64;
/// A false solution through a pole leaves a residue that a loose tolerance would hide. A smooth crossing bears this one
/// on a modest mesh; on a fixed mesh its estimate must show at least one digit.
constexpr double tolerance_through_poles = 1e-9;
constexpr std::size_t intervals_through_poles = 2000;
constexpr double no_digit = 0.1;

/// The failure that got furthest says most.
int rank_of(const Attempt& failed) {
    return !std::isnan(failed.accuracy.error) ? 2 : failed.first_iterations > 0 ? 1 : 0;
}

bool is_easing(Way way) { return way == Way::easing || way == Way::easing_closely; }

std::optional<Solution> users_start(const Run& run, const Problem& problem) {
    return run.options->start != nullptr ? stretched(problem, *run.options->start) : guessed_start(problem, 0);
}

class StartSearch {
public:
    StartSearch(Run& run, const Problem& problem) : run_(&run), problem_(&problem) {}

    Attempt solve() {
        std::optional<Solution> guess = users_start(*run_, *problem_);
        const bool has_guess = guess.has_value();
        follows_guess_ = has_guess;
        if (has_guess && from_guess(std::move(*guess))) return std::move(*best_);
        follows_guess_ = false;
        if (!from_own_starts()) return explain_search(*problem_, std::move(*best_), fold_);
        if (has_guess) note_abandoned_guess("a start of the solver's own");
        return std::move(*best_);
    }

private:
    enum class End { over, failed, unusable };

    bool from_guess(Solution guess) {
        const Ways ways = ways_from_guess(run_->has_fixed_mesh());
        End end = try_ways(Attempt::from(std::move(guess)), ways);
        // The functions without a guess may have started on the edge of the equations' domain.
        if (end == End::unusable && run_->options->start == nullptr)
            end = try_ways(Attempt::from(*guessed_start(*problem_, bump_heights[1])), ways);
        if (end != End::over) return false;
        if (is_easing(last_way_)) note_abandoned_guess("easing the equations");
        if (last_way_ == Way::pseudo_time) note_abandoned_guess("steps in pseudo-time");
        return true;
    }

    bool from_own_starts() {
        int usable = 0;
        for (const double height : bump_heights) {
            if (best_ && run_->meter.is_exhausted()) break;
            if (best_) run_->note([] { return "trying another start"; });
            const End end = try_ways(Attempt::from(fit_to_conditions(*problem_, height)), ways_from_own_start(usable));
            if (end == End::over) return true;
            usable += end == End::failed ? 1 : 0;
        }
        // A shot may overflow from every start, although the equations are defined along them all.
        return usable == 0 && !run_->meter.is_exhausted() &&
               try_ways(Attempt::from(fit_to_conditions(*problem_, 0)), {Way::easing}) == End::over;
    }

    void note_abandoned_guess(const std::string& means) {
        if (!best_->solved()) return;
        best_->message += std::string(best_->message.empty() ? "" : "; ") +
                          "the iteration from the guess failed, and this solution comes from " + means +
                          ". If there are several, it may not be the one that you meant";
    }

    End try_ways(const Attempt& start, const Ways& ways) {
        for (const Way way : ways) {
            const bool is_first = way == ways.front();
            if (!is_first && run_->meter.is_exhausted()) break;
            std::optional<Attempt> result = follow(last_way_ = way, start);
            if (!result) continue;
            const bool is_over = result->solved() || result->is_final;
            const bool is_unusable = is_first && result->first_iterations == 0 &&
                                     (result->status == Status::not_finite || result->status == Status::singular);
            if (is_over || !best_ || rank_of(*result) > rank_of(*best_)) best_ = std::move(result);
            if (is_over || is_unusable) return is_over ? End::over : End::unusable;
        }
        return End::failed;
    }

    /// Nothing if the way does not get as far as the problem itself.
    std::optional<Attempt> follow(Way way, const Attempt& start) {
        const auto finish_from = [&](const Attempt& near) {
            return checked_attempt(*run_, *problem_, near, way == Way::quickly ? Footing::tentative : Footing::patient,
                                   way == Way::finer ? finer_first_mesh : 0);
        };
        if (way == Way::rounding_jumps) return solve_with_rounded_jumps(*run_, *problem_, start, !follows_guess_);
        if (way == Way::easing_closely && (!has_eased_through_ || run_->has_fixed_mesh())) return std::nullopt;
        if (is_easing(way)) {
            std::optional<PathEnd> end = ease(*run_, *problem_, start, way == Way::easing ? loose_steps : close_steps);
            has_eased_through_ = end && end->reached == 0;
            if (has_eased_through_) return finish_from(end->last);
            if (end && end->is_fold && !fold_) fold_ = std::move(end);
            return std::nullopt;
        }
        if (way != Way::pseudo_time) return finish_from(start);
        const std::optional<Attempt> steady = relax(*run_, *problem_, start);
        return steady ? std::optional(finish_from(*steady)) : std::nullopt;
    }

    Run* run_;
    const Problem* problem_;
    std::optional<Attempt> best_;
    std::optional<PathEnd> fold_;
    Way last_way_ = Way::patiently;
    bool follows_guess_ = false;
    bool has_eased_through_ = false;
};

Attempt solve_linear(Run& run, const Problem& problem) {
    Attempt start;
    // Only a solver that iterates on a linear problem has any use for a guess.
    if (run.options->start != nullptr || !run.options->nonlinear.empty())
        start.solution = users_start(run, problem).value_or(Solution());
    return explain_linear(problem, checked_attempt(run, problem, start, Footing::patient));
}

/// The numerator may vanish at the pole too, and then the solution that crosses it is a true one.
std::optional<Attempt> solve_through_poles(const Run& run, const Problem& problem) {
    SolveOptions strict = *run.options;
    strict.tolerance = std::min(strict.tolerance, tolerance_through_poles);
    strict.max_intervals = std::min(run.max_intervals, intervals_through_poles);
    strict.estimate_error = true;
    Run second(problem, strict, run.meter.ledger());
    if (!second.choose_method(problem).solved()) return std::nullopt;
    second.analysis = run.analysis;
    second.is_consulted = run.is_consulted;
    second.allows_poles = true;
    Attempt smooth = StartSearch(second, problem).solve();
    if (!smooth.solved() || !(smooth.accuracy.error <= no_digit)) return std::nullopt;
    return smooth;
}

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion): see consult_reference()
Attempt find_solution(Run& run, const Problem& problem) {
    Attempt found;
    if (Outcome outcome = check_before_solving(run, problem); !outcome.solved()) {
        found.blame_problem(std::move(outcome));
        return found;
    }
    found = problem.shape().linear ? solve_linear(run, problem) : StartSearch(run, problem).solve();
    if (!found.solved() && run.has_met_pole) found = solve_through_poles(run, problem).value_or(std::move(found));
    if (!found.solved()) assign_blame(run, problem, found);
    return found;
}

}  // namespace bvplab

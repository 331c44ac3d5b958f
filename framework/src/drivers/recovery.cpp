#include "drivers/recovery.hpp"

#include "drivers/path.hpp"
#include "drivers/relatives.hpp"
#include "drivers/singular_points.hpp"
#include "drivers/starts.hpp"
#include "drivers/survey.hpp"
#include "drivers/verification.hpp"

#include <fmt/format.h>

#include <array>

namespace bvplab {
namespace {

/// For own_start(): the plain fit first, then bumps that leave the edge of a domain, or a singular Jacobian.
constexpr std::array levels{0.0, 0.5, 0.02, -0.5, 5.0, 100.0, -10.0};

class Recovery {
public:
    Recovery(Run& run, const Problem& problem)
        : run_(&run), problem_(&problem), loose_(std::max(path_tolerance, run.options->tolerance)) {}

    Attempt solve() {
        const Solution* earlier = run_->options->start;
        std::optional<Solution> guess =
            earlier != nullptr ? stretched(*problem_, *earlier) : guessed_start(*problem_, 0);
        if (guess && from_guess(Attempt::from(std::move(*guess)))) return std::move(best_);
        int usable = 0;
        for (const double level : levels) {
            if (run_->is_exhausted()) break;
            if (level != 0) run_->note([] { return "trying another start"; });
            const Attempt start = Attempt::from(own_start(*problem_, level));
            if (directly(start, usable == 0 ? Footing::tentative : Footing::patient)) return std::move(best_);
            if (start_was_unusable_) continue;
            if (usable < 2 && by_easing(start)) return std::move(best_);
            if (usable++ > 0) continue;
            if (directly(start, Footing::patient) || by_time_steps(start)) return std::move(best_);
        }
        return explained_failure();
    }

private:
    /// The guess picks the solution, so first try the ways that stay near it.
    bool from_guess(const Attempt& start) {
        if (directly(start, Footing::patient)) return true;
        // It led to a solution that is not isolated. Any other would not be the one that it picks.
        if (best_.conditioning > 1e11) return true;
        if (start_was_unusable_ && run_->options->start == nullptr) {
            if (directly(Attempt::from(*guessed_start(*problem_, levels[1])), Footing::patient)) return true;
        }
        return (!run_->has_fixed_mesh() && directly(start, Footing::patient, 64)) || by_easing(start) ||
               by_time_steps(start);
    }

    /// Each way returns whether the search is over.
    bool directly(const Attempt& start, Footing footing, std::size_t least_intervals = 0) {
        Attempt result = attempt(*run_, *problem_, start, {run_->options->tolerance, footing, true, least_intervals});
        start_was_unusable_ =
            result.first_iterations == 0 && (result.status == Status::not_finite || result.status == Status::singular);
        const bool is_over = result.solved() || result.is_final;
        const auto rank = [](const Attempt& failed) {
            return !std::isnan(failed.conditioning) ? 2 : failed.first_iterations > 0 ? 1 : 0;
        };
        if (is_over || !has_best_ || rank(result) > rank(best_)) best_ = std::move(result);
        has_best_ = true;
        return is_over;
    }

    bool by_easing(const Attempt& start) {
        EasedProblem eased(*problem_);
        const auto at = [&](double log_share) -> const Problem& {
            eased.share = std::exp(log_share);
            run_->note([&] { return fmt::format("easing the equations to {:.3g} of their strength", eased.share); });
            return eased;
        };
        const double stiffness = survey(*problem_, start.solution, Mesh::uniform(*problem_, 8), 4, loose_).stiffness;
        double from = std::log(std::clamp(8 / stiffness, 1e-30, 0.25));
        for (int tries = 0; tries < 5 && !run_->is_exhausted(); ++tries, from = 2 * from - 1) {
            Attempt easy = attempt(*run_, at(from), start, {loose_, Footing::tentative, false});
            if (easy.is_final) return false;
            if (!easy.solved()) continue;
            PathEnd end = follow_path(*run_, at, std::move(easy), from, 0, 1, false);
            if (end.reached == 0) return directly(end.last, Footing::patient);
            if (end.is_fold && !fold_) fold_ = std::move(end);
            return false;
        }
        return false;
    }

    bool by_time_steps(const Attempt& start) {
        Attempt current = start;
        double rate = 100;
        for (int step = 0; step < 80 && rate < 1e16 && !run_->is_exhausted(); ++step) {
            run_->note([&] { return fmt::format("a step of {:.3g} in pseudo-time", 1 / rate); });
            Attempt next = attempt(*run_, *time_step(*problem_, current.solution, rate), current,
                                   {loose_, Footing::tentative, false});
            if (next.is_final || next.solution.mesh().intervals() > 5000) return false;
            rate *= !next.solved() ? 8 : next.first_iterations <= 3 ? 0.25 : 0.6;
            if (next.solved()) current = std::move(next);
            if (rate < 1e-3) return directly(current, Footing::patient);
        }
        return false;
    }

    Attempt explained_failure() {
        const char* advice =
            "Give a guess near the solution, or continue from an easy parameter value (--continue NAME=START)";
        if (!std::isnan(best_.conditioning)) return std::move(best_);
        if (problem_->shape().switches && best_.status != Status::singular) {
            best_.message = fmt::format(
                "{}. The equations have a jump or a kink whose place depends on the solution, which "
                "may stop the iteration whether or not there is one. Try a smooth form, such as tanh(y/0.001) for "
                "sign(y). {}",
                best_.message, advice);
        } else if (fold_ && fold_->reached > -25) {
            best_.status = Status::no_solution;
            best_.message = fmt::format(
                "there seems to be no solution. With the equations eased there is one, but as they regain their "
                "strength "
                "it turns back or blows up at {:.4g} of it{}, and no other start converged. A parameter may be past "
                "a critical value. {}",
                std::exp(fold_->reached), place_of_trouble(*problem_, fold_->last.solution), advice);
        } else if (best_.status == Status::singular) {
            static_cast<Outcome&>(best_) = not_unique("the Jacobian is singular from every start, as " + best_.message);
        } else {
            best_.message = fmt::format(
                "{}{}. Other starts, easing and pseudo-time failed as well. {}", best_.message,
                best_.message.find(" near ") == std::string::npos ? place_of_trouble(*problem_, best_.solution) : "",
                advice);
        }
        return std::move(best_);
    }

    Run* run_;
    const Problem* problem_;
    double loose_;
    Attempt best_;
    bool has_best_ = false;
    bool start_was_unusable_ = false;
    std::optional<PathEnd> fold_;
};

Attempt solve_linear(Run& run, const Problem& problem) {
    if (Outcome ends = check_singular_ends(run, problem); !ends.solved()) return {std::move(ends)};
    if (Outcome inner = check_inner_singular_points(run, problem, {}); !inner.solved()) return {std::move(inner)};
    Attempt start;
    // Only a solver that iterates on a linear problem has any use for a guess.
    if (run.options->start != nullptr) {
        start.solution = stretched(problem, *run.options->start);
    } else if (!run.options->nonlinear.empty()) {
        start.solution = guessed_start(problem, 0).value_or(Solution());
    }
    Attempt result = attempt(run, problem, start, {run.options->tolerance, Footing::patient});
    if (result.solved() || result.is_final || !std::isnan(result.conditioning)) return result;
    if (result.status == Status::singular) {
        static_cast<Outcome&>(result) = not_unique(result.message);
    } else {
        result.message += place_of_trouble(problem, result.solution);
        result.message += run.options->discretization.empty()
                              ? ". Check the coefficients there"
                              : ". Check the coefficients there, or try the default method";
    }
    return result;
}

}  // namespace

std::string place_of_trouble(const Problem& problem, const Solution& iterate) {
    if (iterate.empty()) return {};
    const Mesh& mesh = iterate.mesh();
    std::vector<double> x;
    for (std::size_t i = 0; i < mesh.intervals(); i += 1 + mesh.intervals() / 500) {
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
                std::isfinite(defect) ? std::abs(defect) / scales[problem.first_state(function + 1) - 1] : infinity;
            if (size > worst.first) worst = {size, x[i]};
        }
    }
    return fmt::format(" near {} = {:.4g}", problem.shape().variable, worst.second);
}

Attempt solve_from_any_start(Run& run, const Problem& problem) {
    if (problem.shape().linear) return solve_linear(run, problem);
    Attempt result = Recovery(run, problem).solve();
    if (result.solved() || !run.has_met_pole) return result;

    // The numerator may vanish there too. Then the crossing is smooth, and bears a far tighter tolerance.
    SolveOptions strict = *run.options;
    strict.tolerance = std::min(strict.tolerance, 1e-9);
    strict.max_intervals = 2000;
    Run second(problem, strict);
    if (!second.begin(problem).solved()) return result;
    second.allows_poles = true;
    Attempt smooth = Recovery(second, problem).solve();
    const bool is_smooth = smooth.solved() && (!run.has_fixed_mesh() || !(smooth.estimate > 0.1));
    return std::move(is_smooth ? smooth : result);
}

}  // namespace bvplab

// Solve, read the local errors, and design the next mesh. Once they are small enough a second solve measures the
// true error, and only that can end the loop with success.
#include "drivers/attempt.hpp"
#include "drivers/mesh_planner.hpp"
#include "drivers/singular_points.hpp"
#include "drivers/verification.hpp"

#include <fmt/format.h>

#include <optional>
#include <utility>

namespace bvplab {
namespace {

constexpr int most_meshes = 60;

class Adaptation {
public:
    Adaptation(Run& run, const Problem& problem, const Goal& goal)
        : run_(&run), problem_(&problem), goal_(goal), planner_(run, problem, goal.tolerance) {}

    Attempt solve(const Attempt& start) {
        if (Outcome outcome = planner_.check(); !outcome.solved()) return end_with(std::move(outcome), true);
        mesh_ = planner_.first(start.solution, start.errors, goal_.least_intervals);
        for (pass_ = 0;; ++pass_) {
            const bool is_first = result_.solution.empty();
            if (std::optional<Attempt> end = solve_on_mesh(is_first ? start.solution : result_.solution, is_first))
                return std::move(*end);
        }
    }

private:
    Attempt end_with(Outcome outcome, bool is_final) {
        static_cast<Outcome&>(result_) = std::move(outcome);
        result_.is_final = is_final;
        return std::move(result_);
    }

    [[nodiscard]] bool is_at_limit() const {
        return pass_ + 1 >= most_meshes || meshes_at_limit_ > 0 || (pass_ > 8 && run_->effort > 4e9);
    }

    /// A second step on a linear problem only mends the linear solver's error. The companion's solve would show that
    /// error, so the step can wait until something is amiss.
    [[nodiscard]] bool can_do_without_refinement() const {
        return goal_.is_verified && run_->methods.companion() != nullptr && run_->options->linear.empty() &&
               run_->options->nonlinear.empty() && goal_.tolerance >= 1e-10 && pass_ < 3 && failed_checks_ == 0;
    }

    std::optional<Attempt> solve_on_mesh(const Solution& start, bool is_first) {
        run_->note([&] { return fmt::format("mesh of {} intervals", mesh_.intervals()); });
        meshes_at_limit_ += mesh_.intervals() >= run_->max_intervals ? 1 : 0;
        Measures measures{.is_suspect = is_suspect_};
        PerQuantity& sizes = measures.sizes;
        PerQuantity& noise = measures.noise;
        bool looks_resolved = false;
        {
            Task task(*run_, run_->methods.discretization(), *problem_, mesh_, magnitudes(*problem_, start),
                      goal_.tolerance);
            if (can_do_without_refinement()) task.trust_first_step();
            Outcome outcome =
                task.run(start, goal_.tolerance * (goal_.is_verified ? 0.1 : 1), goal_.footing, !is_first);
            if (is_first) result_.first_iterations = task.iterations();
            if (!outcome.solved()) return after_failure(std::move(outcome), task, is_first);
            result_.solution = task.solution();
            sizes = magnitudes(*problem_, result_.solution);
            if (!all_finite(sizes)) {
                result_.solution = {};
                return after_failure({Status::not_finite, "the solution overflows between the nodes"}, task, true);
            }
            if (pass_ > 1 || goal_.tolerance < 1e-11 || may_be_lost(*problem_, sizes, goal_.tolerance))
                noise = task.noise();
            const PerQuantity allowed = allowed_errors(sizes, noise);
            errors_ = local_errors(*run_, result_.solution, allowed);
            if (run_->subject != nullptr)
                singular_error_ =
                    goal_.tolerance * add_singular_errors(*run_, *problem_, result_.solution, allowed, errors_);
            track_progress();
            looks_resolved =
                errors_.worst() <= target_ * (errors_.is_own ? 1 : 3) && planner_.is_adequate(result_.solution);
            if (!looks_resolved && idle_passes_ < 4 && !is_at_limit()) return refine();
            if (Outcome pole = check_for_poles(*run_, result_.solution); !pole.solved())
                return end_with(std::move(pole), false);
            if (!goal_.is_verified) return looks_resolved ? finish_step() : unresolved();
            // A nonlinear problem's last Jacobian may be several iterates old. The companion has a fresh one.
            if (problem_->shape().linear || run_->methods.companion() == nullptr) {
                measures.sensitivity = task.sensitivity();
                noise = task.noise();
            }
        }
        return judge(verify(*run_, *problem_, result_.solution, measures, goal_.tolerance), looks_resolved);
    }

    /// No mesh can take an error below what rounding leaves.
    [[nodiscard]] PerQuantity allowed_errors(const PerQuantity& sizes, const PerQuantity& noise) const {
        PerQuantity allowed = error_scales(*problem_, sizes, noise, goal_.tolerance);
        for (std::size_t i = 0; i < allowed.size(); ++i) {
            allowed[i] =
                std::max(allowed[i] * std::max(goal_.tolerance, 16 * epsilon), noise.empty() ? 0 : 10 * noise[i]);
        }
        return allowed;
    }

    void track_progress() {
        const double worst = errors_.worst();
        idle_passes_ = worst < 0.7 * least_worst_ ? 0 : idle_passes_ + 1;
        least_worst_ = std::min(least_worst_, worst);
        run_->note([&] { return fmt::format("local errors reach {:.1e} times the tolerance", worst); });
    }

    /// A mesh may be too coarse for the equations to have a solution, or singular by chance.
    std::optional<Attempt> after_failure(Outcome outcome, Task& task, bool is_first) {
        run_->note([&] { return outcome.message; });
        if (outcome.status == Status::not_applicable) return end_with(std::move(outcome), true);
        const int retries = problem_->shape().linear              ? (outcome.status == Status::singular ? 1 : 6)
                            : is_first                            ? 0
                            : goal_.footing == Footing::tentative ? 1
                                                                  : 3;
        if (task.is_beyond_help() || ++failures_ > retries || 2 * mesh_.intervals() > run_->max_intervals) {
            if (result_.solution.empty()) result_.solution = task.solution();
            return end_with(std::move(outcome), task.is_beyond_help());
        }
        mesh_ = mesh_.halved();
        return std::nullopt;
    }

    /// Whether the errors that matter most lie in a few intervals.
    [[nodiscard]] bool is_local() const {
        const double large = std::max(target_, 1e-3 * errors_.worst());
        return errors_.worst() > target_ && std::ranges::count_if(errors_.ratios, [&](double ratio) {
                                                return ratio > large;
                                            }) <= 4 + std::ssize(errors_.ratios) / 10;
    }

    std::optional<Attempt> refine() {
        const bool is_wild = errors_.worst() * goal_.tolerance > 0.1;
        if (is_wild && goal_.footing == Footing::tentative && !problem_->shape().linear && pass_ >= 4)
            return unresolved();
        // An error that outlasts several meshes falls more slowly than the order promises, as at a kink.
        if (pass_ >= 3 && is_local()) {
            for (double& ratio : errors_.ratios)
                ratio *= ratio > target_ ? std::min(std::pow(ratio / target_, errors_.power / 3.0), 1e12) : 1;
        }
        const double least = failed_checks_ > 0 || idle_passes_ > 1 ? 1 : pass_ > 3 ? 0.8 : 0.35;
        const double most = is_wild && !is_local() ? 4 : 12;
        mesh_ = planner_.next(result_.solution, errors_, target_, {least, most});
        return std::nullopt;
    }

    Attempt finish_step() {
        for (double& ratio : errors_.ratios) ratio *= goal_.tolerance;
        result_.errors = std::move(errors_);
        return end_with(Outcome::success(), false);
    }

    Attempt unresolved() {
        return end_with({Status::not_converged,
                         fmt::format("the solution does not settle as the mesh is refined, near {} = {:.6g}",
                                     problem_->shape().variable, result_.solution.mesh()[errors_.worst_interval()])},
                        false);
    }

    /// On a coarse mesh, a nonlinear problem that is singular may pass for one that is merely sensitive.
    bool needs_closer_look(const Verification& check) {
        constexpr double close = 1e-7;
        const bool is_sensitive = check.sensitivity > 1e6 * epsilon || check.status == Status::singular;
        if (problem_->shape().linear || run_->methods.companion() == nullptr || !is_sensitive ||
            std::exchange(is_suspect_, true))
            return false;
        if (goal_.tolerance < 10 * close || run_->order.between_nodes < 6 || is_at_limit()) return false;
        target_ = std::min(target_, close / goal_.tolerance);
        idle_passes_ = 0;
        return true;
    }

    std::optional<Attempt> judge(Verification check, bool looks_resolved) {
        singular_checks_ += check.status == Status::singular ? 1 : 0;
        if (needs_closer_look(check)) return refine();

        if (!check.solved()) {
            run_->note([&] { return check.message; });
            if (check.status == Status::singular && singular_checks_ > 1)
                return end_with(not_unique(check.message), problem_->shape().linear || check.sensitivity > 0);
            if (++failed_checks_ > 6 || is_at_limit())
                return end_with({check.status, "the error could not be estimated: " + check.message}, false);
            mesh_ = result_.solution.mesh().halved();
            if (!check.better.empty()) result_.solution = std::move(check.better);
            return std::nullopt;
        }
        const PerQuantity scales = error_scales(*problem_, check.sizes, check.noise, goal_.tolerance);
        const double rounding = std::max(2 * largest_ratio(check.noise, scales), 2 * epsilon);
        double error = largest_ratio(check.errors.largest, scales) + singular_error_;
        if (!errors_.is_own)
            error = std::max(
                error, condition_misfit(*problem_, check.better.empty() ? result_.solution : check.better, scales));
        // What the local errors show, both solves may have missed.
        if (errors_.is_own && errors_.worst() > 3) error = std::max(error, errors_.worst() * goal_.tolerance / 3);
        run_->note([&] { return fmt::format("the error is about {:.1e}, and rounding {:.1e}", error, rounding); });

        result_.estimate = std::max(error, rounding);
        result_.conditioning = rounding / (2 * epsilon);
        result_.may_be_singular = check.may_be_singular;
        const bool is_adequate = looks_resolved || planner_.is_adequate(result_.solution);
        if (result_.estimate <= goal_.tolerance && rounding < singular_noise && is_adequate) {
            if (!check.better.empty()) result_.solution = std::move(check.better);
            return end_with(Outcome::success(), true);
        }
        const bool is_rounding = error <= std::max(20 * rounding, goal_.tolerance) && is_adequate;
        idle_checks_ = error < 0.7 * least_error_ || (error > 0.01 && !is_local()) ? 0 : idle_checks_ + 1;
        least_error_ = std::min(least_error_, error);
        if ((is_rounding && ++rounding_limited_ > 1) || idle_checks_ > 3 || is_at_limit())
            return give_up(check, scales, is_rounding, rounding);
        return tighten(is_rounding ? 0 : error / std::max(goal_.tolerance, 10 * rounding));
    }

    /// The first time, trust the local errors to say where; after that, refine everywhere.
    std::optional<Attempt> tighten(double excess) {
        const double everywhere = std::clamp(std::pow(2 * excess, 1.0 / errors_.power), 1.3, 2.0);
        // An error far beyond all the local ones has grown from where the solution is small.
        const bool has_shape = excess > 0 && errors_.worst() > 1e-8 * excess;
        if (has_shape)
            target_ = std::min(target_, errors_.worst() / std::min(excess, 1e4) * (errors_.is_own ? 1 : 2.5));
        mesh_ = planner_.next(result_.solution, errors_, target_,
                              {++failed_checks_ > 1 || !has_shape ? everywhere : 1, 12});
        idle_passes_ = 0;
        least_worst_ = infinity;
        return std::nullopt;
    }

    [[nodiscard]] std::string rounding_cause() const {
        if (result_.conditioning < 100) return "That is the limit of double precision";
        return fmt::format("Rounding errors are magnified about {:.0e} times{}", result_.conditioning,
                           run_->order.between_nodes < 6 ? "; a method of higher order may magnify them less" : "");
    }

    Attempt give_up(Verification& check, const PerQuantity& scales, bool is_rounding, double rounding) {
        if (!check.better.empty()) result_.solution = std::move(check.better);
        if (rounding >= singular_noise) {
            return end_with(
                not_unique(fmt::format("rounding alone changes the solution by a relative {:.0e}", rounding)),
                problem_->shape().linear);
        }
        std::size_t worst = 0;
        for (std::size_t i = 0; i < scales.size(); ++i) {
            if (check.errors.largest[i] / scales[i] > check.errors.largest[worst] / scales[worst]) worst = i;
        }
        const std::string place =
            worst < problem_->state_count()
                ? fmt::format(" near {} = {:.6g}", problem_->shape().variable, check.errors.where[worst])
                : "";
        const std::string cause =
            is_rounding ? rounding_cause()
            : meshes_at_limit_ > 0
                ? fmt::format("The mesh is at its limit of {} intervals; a method of higher order needs fewer",
                              run_->max_intervals)
                : std::string("Refining the mesh no longer helps; the solution or a derivative may be unbounded there");
        const std::string advice =
            result_.estimate < 0.05 ? fmt::format(". Ask for a tolerance of {:.0e} or more", 3 * result_.estimate) : "";
        return end_with(
            {Status::tolerance_not_met,
             fmt::format(
                 "the tolerance {:g} was not met: the accuracy reached is {:.1e}, with the largest error in {}{}. {}{}",
                 goal_.tolerance, result_.estimate, problem_->quantity_name(worst), place, cause, advice)},
            result_.estimate < 0.01 && (is_rounding || meshes_at_limit_ > 0));
    }

    Run* run_;
    const Problem* problem_;
    Goal goal_;
    MeshPlanner planner_;
    Mesh mesh_;
    Attempt result_;
    LocalErrors errors_;
    double target_ = 1;  ///< For the local errors. It falls when the true error proves larger.
    double singular_error_ = 0;
    bool is_suspect_ = false;
    double least_worst_ = infinity;
    double least_error_ = infinity;
    int pass_ = 0, failures_ = 0, failed_checks_ = 0, idle_passes_ = 0, idle_checks_ = 0, rounding_limited_ = 0,
        singular_checks_ = 0, meshes_at_limit_ = 0;
};

}  // namespace

Attempt solve_adaptively(Run& run, const Problem& problem, const Attempt& start, const Goal& goal) {
    return Adaptation(run, problem, goal).solve(start);
}

}  // namespace bvplab

// A boundary value problem in the refinement loop.
#include "accuracy/residuals.hpp"
#include "analysis/scales.hpp"
#include "meshing/attempt.hpp"
#include "meshing/mesh_planner.hpp"
#include "meshing/refinement.hpp"

#include <fmt/format.h>

#include <utility>

namespace bvplab {
namespace {

/// One linear solve is usually right to this tolerance. Below it, or once the meshes are past the usual few, its error
/// and the rounding may be what the local errors show.
constexpr double reach_of_one_step = 1e-10;
constexpr std::size_t meshes_without_doubt = 2;
/// An error above this leaves open which solution it is, and no tolerance worth asking for.
constexpr double useless_error = 0.01;
/// Rounding that is magnified less than this is no fault of the problem or the method.
constexpr double plain_conditioning = 100;
/// From this order up, another method would not need many fewer intervals.
constexpr int high_order = 6;

class Adaptation final : public Refinable {
public:
    Adaptation(Run& run, const Problem& problem, const Attempt& start, const Goal& goal)
        : run_(&run),
          problem_(&problem),
          start_(&start),
          goal_(goal),
          planner_(run, goal.tolerance, run.max_intervals) {}

    Attempt solve() {
        if (Outcome outcome = planner_.check(*problem_); !outcome.solved()) return {std::move(outcome), {}, {}, true};
        Mesh first = goal_.first_mesh;
        if (first.intervals() == 0) {
            if (may_presume_smooth_ends()) planner_.presume_smooth_ends();
            first = planner_.first(*problem_, start_->solution, start_->errors, goal_.least_intervals);
        } else if (problem_->shape().linear) {
            planner_.look_along(*problem_, {}, first);
        }
        conclude(refine(*run_, *this, std::move(first), policy()));
        return std::move(result_);
    }

    Trial solve_on(const Mesh& mesh, std::span<const Round> history) override {
        const Solution& start = is_solved_ ? result_.solution : start_->solution;
        Task task(*run_, run_->methods.discretization(), *problem_, mesh, magnitudes(*problem_, start),
                  goal_.tolerance);
        const bool has_doubt = goal_.tolerance < reach_of_one_step || history.size() > meshes_without_doubt;
        const bool takes_one_step =
            !has_doubt && !has_estimated_ && !goal_.is_on_the_way && run_->traits().estimates_own_error;
        Outcome outcome = task.run(start, {goal_.tolerance * (goal_.is_on_the_way ? 1 : iteration_share), goal_.footing,
                                           takes_one_step ? Trust::first_step : Trust::jacobian, is_solved_});
        if (!is_solved_) result_.first_iterations = task.iterations();
        if (!outcome.solved()) {
            if (!is_solved_ && outcome.status != Status::not_applicable) result_.solution = task.solution();
            return {std::move(outcome), task.is_beyond_help()};
        }
        Solution solution = task.solution();
        sizes_ = run_->sizes_of(*problem_, solution);
        if (!all_finite(sizes_)) return {{Status::not_finite, "the solution overflows between the nodes"}};
        const bool needs_noise =
            has_doubt || history.size() == meshes_without_doubt || may_be_lost(*problem_, sizes_, goal_.tolerance);
        const PerQuantity allowed =
            allowed_errors(*problem_, sizes_, needs_noise ? task.noise() : PerQuantity(), goal_.tolerance);
        errors_ = bvplab::local_errors(*run_, *problem_, solution, allowed);
        if (controls_residual()) weigh_residuals(solution);
        has_met_layer_ |= planner_.doubt_smooth_ends(*problem_, solution, allowed, errors_.worst());
        result_.solution = std::move(solution);
        result_.mesh = mesh;
        is_solved_ = true;
        has_looked_ = problem_->shape().linear && !has_met_layer_;
        return {std::move(outcome)};
    }

    [[nodiscard]] const LocalErrors& local_errors() const override {
        return controls_residual() ? with_residuals_ : errors_;
    }

    bool check_adequacy() override {
        look_along_solution();
        return (problem_->shape().linear && goal_.first_mesh.intervals() == 0 && !has_met_layer_) ||
               planner_.is_adequate(result_.solution.mesh());
    }

    Errors estimate() override {
        has_estimated_ = true;
        Estimate found = estimate_error(*run_, *problem_, result_.solution, sizes_, errors_, goal_.tolerance);
        if (found.accuracy.error > goal_.tolerance && goal_.find_zeros &&
            goal_.find_zeros(result_.solution, found.accuracy)) {
            sizes_ = run_->sizes_of(*problem_, result_.solution);
            errors_ = bvplab::local_errors(*run_, *problem_, result_.solution,
                                           allowed_errors(*problem_, sizes_, {}, goal_.tolerance));
            found = estimate_error(*run_, *problem_, result_.solution, sizes_, errors_, goal_.tolerance);
        }
        if (!found.solved()) return {{{found.status, std::move(found.message)}}};
        result_.accuracy = std::move(found.accuracy);
        estimated_ = std::move(found.better);
        return {{Outcome::success()}, result_.accuracy.error, std::fmax(result_.accuracy.rounding.floor, 0)};
    }

    Mesh next_mesh(const MeshChange& change) override {
        look_along_solution();
        return planner_.next(*problem_, result_.solution.mesh(), local_errors(), change);
    }

private:
    [[nodiscard]] bool controls_residual() const { return run_->residual_tolerance > 0 && !goal_.is_on_the_way; }

    /// A low order would not meet the equations at an end. A nonlinear search has other ways, should this one fail.
    [[nodiscard]] bool may_presume_smooth_ends() const {
        return run_->is_reference() && !goal_.is_on_the_way &&
               (problem_->shape().linear || goal_.footing == Footing::tentative);
    }

    void weigh_residuals(const Solution& solution) {
        std::vector<double> residuals = relative_residuals(*problem_, solution).largest;
        for (const auto& rough : errors_.rough)
            residuals[rough.interval] = rough.power < 1 ? 0 : residuals[rough.interval];
        with_residuals_ = errors_;
        for (std::size_t i = 0; i < residuals.size(); ++i) {
            const double ratio = std::min(residuals[i] / run_->residual_tolerance, largest_error_ratio);
            with_residuals_.ratios[i] = std::max(errors_.ratios[i], ratio);
        }
    }

    /// The layers of a linear problem do not depend on the solution.
    void look_along_solution() {
        if (!std::exchange(has_looked_, true))
            planner_.look_along(*problem_, result_.solution, result_.solution.mesh());
    }

    /// A finer mesh is the only remedy for a linear problem. A nonlinear one has other starts to try.
    [[nodiscard]] RefinementPolicy policy() const {
        RefinementPolicy policy{goal_.tolerance, !goal_.is_on_the_way};
        policy.max_intervals = run_->max_intervals;
        if (problem_->shape().linear) {
            policy.retries_of_first_mesh = policy.retries *= 2;
        } else if (goal_.footing == Footing::tentative) {
            policy.is_tentative = true;
            policy.retries = 1;
        }
        return policy;
    }

    void conclude(Ending ending) {
        if (ending.action == Action::stop_failed) {
            if (ending.was_estimating) ending.failure.message.insert(0, "the error could not be estimated: ");
            result_.accuracy = {};
            return result_.end_with(ending.failure, ending.failure.is_hopeless);
        }
        if (ending.action == Action::stop_unsettled) {
            result_.accuracy = {};
            return result_.end_with(unsettled(), false);
        }
        if (!estimated_.empty()) result_.solution = std::move(estimated_);
        if (ending.action != Action::accept) {
            const bool is_settled = ending.action != Action::stop_stalled && result_.accuracy.total() < useless_error;
            return result_.end_with(shortfall(ending.action), is_settled);
        }
        result_.end_with(Outcome::success(), !goal_.is_on_the_way);
        if (!goal_.is_on_the_way && goal_.first_mesh.intervals() == 0) return;
        for (double& ratio : errors_.ratios) ratio *= goal_.tolerance;
        result_.errors = std::move(errors_);
    }

    [[nodiscard]] Outcome unsettled() const {
        return {Status::not_converged,
                fmt::format("the solution does not settle as the mesh is refined, near {}",
                            problem_->place_name(result_.solution.mesh()[errors_.worst_interval()], 6))};
    }

    [[nodiscard]] std::string cause_of(Action action) const {
        if (action == Action::stop_stalled)
            return "Refining the mesh no longer helps; the solution or a derivative may be unbounded there";
        if (action == Action::stop_at_limit) {
            return fmt::format(
                "The mesh would need more than its limit of {} intervals; a method of higher order needs fewer",
                run_->max_intervals);
        }
        const double conditioning = result_.accuracy.rounding.conditioning();
        if (conditioning < plain_conditioning) return "That is the limit of double precision";
        return fmt::format(
            "Rounding errors are magnified about {:.0e} times{}", conditioning,
            run_->traits().order.between_nodes < high_order ? "; a method of higher order may magnify them less" : "");
    }

    [[nodiscard]] Outcome shortfall(Action action) const {
        const Accuracy& accuracy = result_.accuracy;
        std::string text =
            fmt::format("the tolerance {:g} was not met: the accuracy reached is {:.1e}, with the largest error in {}",
                        run_->options->tolerance, accuracy.total(), problem_->quantity_name(accuracy.worst_quantity));
        if (!std::isnan(accuracy.worst_place)) text += " near " + problem_->place_name(accuracy.worst_place, 6);
        text += ". " + cause_of(action);
        // Three times the accuracy still exceeds it when rounded to one digit, and on another mesh.
        if (accuracy.total() < useless_error)
            text += fmt::format(". Ask for a tolerance of {:.0e} or more", 3 * accuracy.total());
        return {Status::tolerance_not_met, std::move(text)};
    }

    Run* run_;
    const Problem* problem_;
    const Attempt* start_;
    Goal goal_;
    MeshPlanner planner_;
    Attempt result_;
    Solution estimated_;  ///< The better solution that the last estimate speaks of, if it gave one.
    PerQuantity sizes_;
    LocalErrors errors_, with_residuals_;
    bool is_solved_ = false;  ///< On some mesh.
    bool has_looked_ = false;
    bool has_met_layer_ = false;  ///< At an end that was presumed smooth.
    bool has_estimated_ = false;
};

}  // namespace

Attempt solve_adaptively(Run& run, const Problem& problem, const Attempt& start, const Goal& goal) {
    return Adaptation(run, problem, start, goal).solve();
}

}  // namespace bvplab

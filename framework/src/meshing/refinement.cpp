#include "meshing/refinement.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

using Stage = Round::Stage;

/// Errors matter if they are above the target and this share of the worst.
constexpr double share_of_worst = 1e-3;
/// They are concentrated if they lie in the few intervals beside one or two places, and this share of the rest.
constexpr double intervals_beside_places = 4;
constexpr double share_of_intervals = 0.1;

bool is_concentrated(const LocalErrors& errors, double worst, double target) {
    const double large = std::max(target, share_of_worst * worst);
    const auto count = std::ranges::count_if(errors.ratios, [&](double ratio) { return ratio > large; });
    return worst > target &&
           static_cast<double>(count) <=
               intervals_beside_places + share_of_intervals * static_cast<double>(errors.ratios.size());
}

class Loop {
public:
    Loop(Run& run, Refinable& subject, const RefinementPolicy& policy)
        : run_(&run), subject_(&subject), policy_(&policy) {}

    Ending from(Mesh mesh) {
        for (Step step;;) {
            solve_on(mesh, step.change.target);
            step = next_step(history_, *policy_);
            while (step.action == Action::estimate || step.action == Action::estimate_anyway) {
                estimate(step.action == Action::estimate_anyway);
                step = next_step(history_, *policy_);
            }
            if (step.action != Action::refine && step.action != Action::halve) {
                const Round& last = history_.back();
                return {step.action, std::move(failure_), last.stage == Stage::estimate_failed, last.is_adequate};
            }
            mesh = step.action == Action::halve ? mesh.halved() : subject_->next_mesh(step.change);
        }
    }

private:
    void fail(Stage stage, Trial trial) {
        run_->note([&] { return trial.message; });
        Round& round = history_.back();
        round.stage = stage;
        round.failure = trial.status;
        round.is_hopeless = trial.is_hopeless || trial.status == Status::not_applicable;
        failure_ = {{trial.status, std::move(trial.message)}, round.is_hopeless};
    }

    void solve_on(const Mesh& mesh, double target) {
        run_->note([&] { return fmt::format("mesh of {} intervals", mesh.intervals()); });
        Trial trial = subject_->solve_on(mesh, history_);
        history_.push_back({Stage::solved, mesh.intervals(), run_->meter.effort(), target});
        if (!trial.solved()) return fail(Stage::failed, std::move(trial));
        const LocalErrors& errors = subject_->local_errors();
        Round& round = history_.back();
        round.local = errors.worst();
        round.power = errors.power;
        round.is_own = errors.is_own;
        round.is_concentrated = is_concentrated(errors, round.local, target);
        run_->note([&] { return fmt::format("local errors reach {:.1e} times the tolerance", round.local); });
    }

    void estimate(bool even_if_inadequate) {
        Round& round = history_.back();
        round.is_adequate = subject_->check_adequacy();
        round.stage = round.is_adequate || even_if_inadequate ? Stage::estimated : Stage::inadequate;
        if (round.stage == Stage::inadequate) return;
        round.error = 0;
        if (!policy_->needs_estimate) return;
        Refinable::Errors errors = subject_->estimate();
        if (!errors.solved()) return fail(Stage::estimate_failed, std::move(errors));
        round.error = errors.error;
        round.rounding = errors.rounding;
        run_->note(
            [&] { return fmt::format("the error is about {:.1e}, and rounding {:.1e}", round.error, round.rounding); });
    }

    Run* run_;
    Refinable* subject_;
    const RefinementPolicy* policy_;
    Few<Round, 8> history_;
    Trial failure_;
};

}  // namespace

Ending refine(Run& run, Refinable& subject, Mesh first, const RefinementPolicy& policy) {
    return Loop(run, subject, policy).from(std::move(first));
}

}  // namespace bvplab

// Newton's method with the natural monotonicity test (Deuflhard, Newton Methods for Nonlinear Problems, 2004,
// section 3.3): a step u - t dx is taken if the correction that the same Jacobian gives there is smaller than dx.
// The test compares corrections, never residuals, so scaling an equation changes nothing.
#include <bvplab/plugin.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace newton {
namespace {

using bvplab::NonlinearTask;
using bvplab::Outcome;
using bvplab::Status;

class Newton final : public bvplab::NonlinearSolver {
public:
    explicit Newton(const bvplab::Options& options)
        : most_iterations_(options.integer("max_iterations")), reuse_below_(options.real("reuse")) {}

    [[nodiscard]] Outcome solve(NonlinearTask& task, std::span<double> u) override {
        allocate(u.size());
        const int most_iterations = task.is_tentative() ? std::min(most_iterations_, 24) : most_iterations_;
        const double least_damping = task.is_tentative() ? 0.02 : 1e-6;
        double damping = 1;
        double size = 0;
        bool is_fresh = true;
        // Where no damping helps, as at a jump in the equations, a full step may still get past.
        constexpr int most_leaps = 6;
        int leaps = 0;
        for (int iteration = 0; iteration < most_iterations; ++iteration) {
            if (is_fresh) {
                Outcome outcome = task.linearize(u, r_);
                if (outcome.solved()) outcome = task.solve(r_, step_);
                if (!outcome.solved()) return outcome;
                if (task.finish(u, step_)) return finished(task, u, step_);
            }
            task.rescale(u, step_);
            size = task.norm(step_);
            Trial trial = attempt(task, u, damping, size);
            while (is_fresh && !trial.is_final() && !(trial.contraction < 1 - damping / 4)) {
                damping = shortened(damping, trial.contraction);
                const bool is_stalled = damping < least_damping;
                if (is_stalled && (task.is_tentative() || ++leaps > most_leaps)) return stalled(iteration, size, trial);
                trial = attempt(task, u, damping = is_stalled ? 1 : damping, size);
                if (is_stalled && !std::isfinite(trial.contraction)) return stalled(iteration, size, trial);
                if (is_stalled) trial.contraction = std::min(trial.contraction, 0.7);
            }
            if (!trial.linear.solved()) return trial.linear;
            if (trial.is_final() || trial.contraction < 1) {
                std::ranges::copy(trial_, u.begin());
                task.report(u, size, damping);
            }
            if (trial.has_finished) return Outcome::success();
            is_fresh = damping < 1 || !(trial.contraction < (task.is_linear() ? 0.5 : reuse_below_));
            if (!is_fresh) std::swap(step_, next_step_);
            damping = trial.contraction < 1 - 0.9 * damping ? std::min(1.0, 4 * damping) : std::min(1.0, 2 * damping);
        }
        return {Status::not_converged,
                fmt::format("newton stopped after {} iterations, with a relative correction of {:.1e}", most_iterations,
                            size)};
    }

private:
    struct Trial {
        double contraction = HUGE_VAL;  ///< The size of the next correction, over that of this one.
        bool has_finished = false;
        Outcome linear = Outcome::success();

        [[nodiscard]] bool is_final() const { return has_finished || !linear.solved(); }
    };

    void allocate(std::size_t size) {
        if (4 * size > capacity_) {
            storage_.reset(
                new double[capacity_ = 4 * size]);  // NOLINT(modernize-make-unique): it would fill them with zeros
        }
        r_ = {storage_.get(), size};
        step_ = {r_.data() + size, size};
        trial_ = {step_.data() + size, size};
        next_step_ = {trial_.data() + size, size};
    }

    Trial attempt(NonlinearTask& task, std::span<const double> u, double damping, double size) {
        for (std::size_t i = 0; i < u.size(); ++i) trial_[i] = u[i] - damping * step_[i];
        Trial trial;
        if (!task.residual(trial_, r_)) return trial;
        Outcome outcome = task.solve(r_, next_step_);
        if (!outcome.solved()) {
            if (outcome.status != Status::not_finite) trial.linear = std::move(outcome);
            return trial;
        }
        trial.contraction = task.norm(next_step_) / size;
        trial.has_finished = damping == 1 && task.finish(trial_, next_step_);
        return trial;
    }

    /// The contraction is about 1 - t + h t^2 / 2, which is least at t = 1 / h.
    static double shortened(double damping, double contraction) {
        const double best = damping * damping / (2 * (contraction - 1 + damping));
        return std::isfinite(contraction) ? std::clamp(best, damping / 10, damping / 2) : damping / 4;
    }

    static Outcome finished(NonlinearTask& task, std::span<const double> u, std::span<const double> step) {
        task.report(u, task.norm(step), 1);
        return Outcome::success();
    }

    static Outcome stalled(int iteration, double size, const Trial& trial) {
        if (!std::isfinite(trial.contraction)) {
            return {Status::not_finite,
                    fmt::format("in iteration {}, even newton's shortest step overflows or leaves the "
                                "domain of the equations",
                                iteration + 1)};
        }
        return {Status::not_converged, fmt::format("newton stalled in iteration {}: no step reduces the relative "
                                                   "correction of {:.1e}",
                                                   iteration + 1, size)};
    }

    int most_iterations_;
    double reuse_below_;
    std::unique_ptr<double[]> storage_;  // Not to be initialized
    std::size_t capacity_ = 0;
    std::span<double> r_, step_, trial_, next_step_;
};

}  // namespace
}  // namespace newton

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<newton::Newton>({
        .name = "newton",
        .summary = "Damped Newton iteration, with a test that does not depend on scaling",
        .options =
            {{"max_iterations", 200, "the most iterations on one mesh", {}, 1},
             {"reuse", 0.05, "keep the Jacobian while corrections fall by this factor; 0 never does", {}, 0, 0.9}},
        .priority = 100,
    }));
}

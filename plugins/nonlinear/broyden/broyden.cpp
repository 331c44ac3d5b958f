// Broyden's "good" method, from the true Jacobian J. Its inverse is never formed: after the steps s[0], ..., s[n] it is
// J^-1 followed by the factors I + s[j+1] s[j]^T / |s[j]|^2, as in Kelley's brsol.
// Where a step does not help, it starts again with a damped Newton step.
#include <bvplab/plugin.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace broyden {
namespace {

using bvplab::NonlinearTask;
using bvplab::Outcome;
using bvplab::Status;
using Vector = std::vector<double>;

constexpr double least_damping = 1e-4;
/// A correction this small may be mostly rounding, and then need not fall.
constexpr double near_rounding = 1e-9;

class Broyden final : public bvplab::NonlinearSolver {
public:
    explicit Broyden(const bvplab::Options& options)
        : most_iterations_(options.integer("max_iterations")),
          memory_(static_cast<std::size_t>(options.integer("memory"))) {}

    [[nodiscard]] Outcome solve(NonlinearTask& task, std::span<double> u) override {
        r_ = trial_ = correction_ = weights_ = Vector(u.size());
        steps_.clear();
        for (int iteration = 0; iteration < most_iterations_; ++iteration) {
            if (steps_.empty()) {
                Outcome outcome = task.linearize(u, r_);
                if (outcome.solved()) outcome = task.solve(r_, correction_);
                if (!outcome.solved()) return outcome;
                if (task.finish(u, correction_)) return finished(task, u, task.norm(correction_));
                task.rescale(u, correction_);
                for (std::size_t i = 0; i < u.size(); ++i) weights_[i] = 1 / task.scale(i);
                steps_.push_back(correction_);
            }
            const double size = task.norm(steps_.back());
            const double damping = find_damping(task, u, size);
            if (damping == 0 && steps_.size() == 1)
                return {
                    Status::not_converged,
                    fmt::format("broyden stalled in iteration {}: no step reduces the relative correction of {:.1e}",
                                iteration + 1, size)};
            if (damping > 0) std::ranges::copy(trial_, u.begin());
            if (damping == 1 && task.finish(u, correction_)) return finished(task, u, size);
            if (damping > 0) task.report(u, size, damping);
            if (damping < 1 || size < near_rounding || !add_step()) steps_.clear();
        }
        return {Status::not_converged, fmt::format("broyden stopped after {} iterations", most_iterations_)};
    }

private:
    [[nodiscard]] double dot(const Vector& a, const Vector& b) const {
        double sum = 0;
        for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] * weights_[i]) * (b[i] * weights_[i]);
        return sum;
    }

    /// The share of the last step after which the correction is smaller, or 0. Only a Newton step is shortened.
    double find_damping(NonlinearTask& task, std::span<const double> u, double size) {
        for (double damping = 1; damping >= (steps_.size() == 1 ? least_damping : 1); damping /= 2) {
            for (std::size_t i = 0; i < u.size(); ++i) trial_[i] = u[i] - damping * steps_.back()[i];
            if (!task.residual(trial_, r_) || !task.solve(r_, correction_).solved()) continue;
            next_ = correction_;
            for (std::size_t j = 0; j + 1 < steps_.size(); ++j) {
                const double share = dot(steps_[j], next_) / dot(steps_[j], steps_[j]);
                for (std::size_t i = 0; i < u.size(); ++i) next_[i] += share * steps_[j + 1][i];
            }
            if (task.norm(next_) < size || size < near_rounding) return damping;
        }
        return 0;
    }

    /// The newest factor holds the step that it is to give, and solving for that leaves a scalar.
    bool add_step() {
        const double divisor = 1 - dot(steps_.back(), next_) / dot(steps_.back(), steps_.back());
        if (steps_.size() >= memory_ || !std::isnormal(divisor)) return false;
        for (double& value : next_) value /= divisor;
        steps_.push_back(next_);
        return true;
    }

    static Outcome finished(NonlinearTask& task, std::span<const double> u, double size) {
        task.report(u, size, 1);
        return Outcome::success();
    }

    int most_iterations_;
    std::size_t memory_;
    std::vector<Vector> steps_;
    Vector r_, trial_, weights_;
    Vector correction_;  ///< J^-1 r at the trial.
    Vector next_;        ///< The same, with the factors of the earlier steps.
};

}  // namespace
}  // namespace broyden

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<broyden::Broyden>({
        .name = "broyden",
        .summary = "Broyden's method: one Jacobian, and a rank-one update after each step",
        .options = {{"max_iterations", 200, "the most iterations on one mesh", {}, 1},
                    {"memory", 30, "the most steps from one Jacobian", {}, 1, 1000}},
        .priority = -10,
    }));
}

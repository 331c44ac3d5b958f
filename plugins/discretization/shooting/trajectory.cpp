#include "trajectory.hpp"

#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace shooting {
namespace {

using StepAdjuster = boost::numeric::odeint::default_step_adjuster<double, double>;

constexpr std::size_t most_inner_steps = 20000;
/// Relative to the place or the interval. Below it the stages of a step are a few rounding errors apart.
constexpr double least_step = 1e-13;
/// The steps of an interval are chosen anew once the errors ask for less than this share of what they did.
constexpr double too_fine = 0.6;
/// Stands for the error of a step that overflows.
constexpr double overflowed = 1e6;
constexpr int error_order = 4;
/// A nonlinear iterate this many times beyond the sizes of the start is far from the root, and often on its way to a
/// pole. It is followed more loosely, down to the second number. Should it be the root, the next mesh knows its sizes.
constexpr double astray = 8;
constexpr double loosest_tolerance = 1e-3;
/// It has met a pole if within one interval it grows by the first factor, while the steps shrink to the second share.
constexpr double growth_at_pole = 1e4;
constexpr double step_at_pole = 1e-4;

/// The error estimate falls with the fifth power of the step.
double steps_asked_by(double ratio) { return std::pow(static_cast<float>(ratio), 0.2F); }

}  // namespace

Trajectory::Trajectory(const bvplab::Problem& problem, const bvplab::Mesh& mesh, Method method,
                       const bvplab::Hints& hints)
    : problem_(&problem),
      mesh_(mesh),
      method_(method),
      integrator_(problem, method),
      tolerance_(method == Method::dopri5 && hints.tolerance > 0 ? std::max(hints.tolerance / 10, 1e-14) : 0),
      scales_(hints.scales.begin(), hints.scales.end()),
      plans_(tolerance_ > 0 ? mesh.intervals() : 0) {}

double Trajectory::try_step(double x) {
    const State& next = integrator_.try_step(x);
    ratio_ = 0;
    double beyond = 1;
    for (std::size_t i = 0; i < problem_->state_count(); ++i) {
        const double now = std::abs(integrator_.state()[i]);
        const double ratio =
            std::abs(integrator_.error()[i]) / (tolerance_ * std::max({scales_[i], now, std::abs(next[i])}));
        if (!std::isfinite(ratio)) return ratio_ = overflowed;
        ratio_ = std::max(ratio_, ratio);
        beyond = std::max(beyond, now / (astray * scales_[i]));
    }
    if (!problem_->shape().linear) ratio_ /= std::max(1.0, std::min(beyond * beyond, loosest_tolerance / tolerance_));
    return ratio_;
}

bool Trajectory::follow(Plan& plan, double end) {
    std::vector<double>& ends = plan.inner_ends;
    for (std::size_t step = 0; step <= ends.size(); ++step) {
        const double x = step < ends.size() ? ends[step] : end;
        if (try_step(x) > 1) {
            next_width_ = StepAdjuster().decrease_step(x - integrator_.x(), ratio_, error_order);
            inner_steps_ -= ends.size() - step;
            ends.resize(step);
            return false;
        }
        integrator_.advance();
        if (!ends.empty()) need_ += steps_asked_by(ratio_);
    }
    plan.is_too_fine = !ends.empty() && need_ < too_fine * plan.need;
    return true;
}

bool Trajectory::runs_away_from(const State& start) const {
    for (std::size_t i = 0; !problem_->shape().linear && i < problem_->state_count(); ++i) {
        if (std::abs(integrator_.state()[i]) > growth_at_pole * std::max(scales_[i], std::abs(start[i]))) return true;
    }
    return false;
}

bool Trajectory::complete(Plan& plan, const State& start, double end, double width) {
    while (integrator_.x() < end) {
        const double from = integrator_.x();
        if (inner_steps_ > most_inner_steps || next_width_ < least_step * std::max(std::abs(from), width)) return false;
        if (next_width_ < step_at_pole * width && runs_away_from(start)) return false;
        // Equal steps over what is left, so that the last is no sliver.
        const double steps = std::ceil((end - from) / next_width_);
        const double x = steps > 1 ? from + (end - from) / steps : end;
        if (try_step(x) > 1) {
            next_width_ = StepAdjuster().decrease_step(x - from, ratio_, error_order);
            continue;
        }
        next_width_ = StepAdjuster().increase_step(x - from, ratio_, order_of(Method::dopri5));
        integrator_.advance();
        need_ += steps_asked_by(ratio_);
        if (x == end) break;
        plan.inner_ends.push_back(x);
        ++inner_steps_;
    }
    plan.need = need_;
    return true;
}

void Trajectory::cross(std::size_t interval, State& state) {
    if (!std::isfinite(state[0])) return;
    const double end = mesh_[interval + 1];
    integrator_.enter(mesh_, interval, state);
    if (tolerance_ == 0) {
        state = integrator_.try_step(end);
        return integrator_.advance();
    }
    Plan& plan = plans_[interval];
    if (plan.is_too_fine) inner_steps_ -= std::exchange(plan, {}).inner_ends.size();
    need_ = 0;
    if (follow(plan, end) || complete(plan, state, end, mesh_.width(interval))) {
        state = integrator_.state();
        return;
    }
    std::ranges::fill(plans_, Plan());
    inner_steps_ = 0;
    std::ranges::fill(state, std::numeric_limits<double>::quiet_NaN());
}

/// Partial steps keep the order of the method. Dense output costs no evaluation, and errs as much as the estimate
/// that the controller holds below the tolerance.
void Trajectory::sample_step(double end, std::span<const double> fractions, std::vector<double>& values) {
    const auto add = [&](const State& state) { values.insert(values.end(), state.begin(), state.end()); };
    const double from = integrator_.x();
    add(integrator_.state());
    if (tolerance_ > 0) integrator_.try_step(end);
    for (const double fraction : fractions.subspan(1, fractions.size() - 2)) {
        const double x = from + fraction * (end - from);
        if (tolerance_ > 0) integrator_.interpolate(x, between_);
        add(tolerance_ > 0 ? between_ : integrator_.try_step(x));
    }
    if (tolerance_ == 0) integrator_.try_step(end);
    integrator_.advance();
    add(integrator_.state());
}

bvplab::Solution Trajectory::solution(std::span<const std::size_t> starts, std::span<const double> states,
                                      std::span<const double> constants) {
    const std::vector<double> fractions = method_ == Method::euler ? std::vector{0.0, 1.0}
                                          : method_ == Method::rk4 ? std::vector{0.0, 0.15, 0.5, 0.85, 1.0}
                                                                   : std::vector{0.0, 0.1, 0.35, 0.65, 0.9, 1.0};
    const std::size_t n = problem_->state_count();
    set_constants(constants);
    std::vector<double> nodes{mesh_[0]};
    std::vector<double> values;
    values.reserve((mesh_.intervals() + inner_steps_) * fractions.size() * n);
    State state;
    for (std::size_t interval = 0, next_start = 0; interval < mesh_.intervals(); ++interval) {
        if (next_start < starts.size() && starts[next_start] == interval) {
            state.assign(&states[next_start * n], &states[next_start * n] + n);
            ++next_start;
        }
        integrator_.enter(mesh_, interval, state);
        const std::size_t first = nodes.size();
        if (tolerance_ > 0)
            nodes.insert(nodes.end(), plans_[interval].inner_ends.begin(), plans_[interval].inner_ends.end());
        nodes.push_back(mesh_[interval + 1]);
        for (std::size_t node = first; node < nodes.size(); ++node) sample_step(nodes[node], fractions, values);
        state = integrator_.state();
    }
    std::vector<double> breaks;
    for (const std::size_t node : mesh_.breaks()) breaks.push_back(mesh_[node]);
    const bool is_refined = nodes.size() > mesh_.nodes().size();
    return bvplab::Solution::from_samples(*problem_, is_refined ? bvplab::Mesh(std::move(nodes), breaks) : mesh_,
                                          fractions, values, constants);
}

}  // namespace shooting

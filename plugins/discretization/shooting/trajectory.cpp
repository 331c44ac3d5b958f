#include "trajectory.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace shooting {
namespace {

constexpr std::size_t most_added_steps = 20000;

}  // namespace

Trajectory::Trajectory(const bvplab::Problem& problem, const bvplab::Mesh& mesh, Method method,
                       const bvplab::Hints& hints)
    : problem_(&problem),
      mesh_(mesh),
      method_(method),
      integrator_(problem, method),
      tolerance_(method == Method::dopri5 && hints.tolerance > 0 ? std::max(hints.tolerance / 10, 1e-14) : 0),
      scales_(hints.scales.begin(), hints.scales.end()),
      step_ends_(tolerance_ > 0 ? mesh.intervals() : 0) {}

double Trajectory::error_ratio(const State& state) const {
    double largest = 0;
    for (std::size_t i = 0; i < problem_->state_count(); ++i) {
        const double ratio =
            std::abs(error_[i]) / (tolerance_ * std::max({scales_[i], std::abs(state[i]), std::abs(trial_[i])}));
        largest = std::isfinite(ratio) ? std::max(largest, ratio) : 1e6;
    }
    return largest;
}

void Trajectory::cross(std::size_t interval, State& state) {
    if (!std::isfinite(state[0])) return;
    if (tolerance_ == 0) return integrator_.step(mesh_, interval, mesh_[interval], mesh_[interval + 1], state);
    std::vector<double>& ends = step_ends_[interval];
    if (ends.empty()) ends.push_back(mesh_[interval + 1]);
    double from = mesh_[interval];
    for (std::size_t next = 0; next < ends.size();) {
        trial_ = state;
        integrator_.step(mesh_, interval, from, ends[next], trial_, &error_);
        const double ratio = error_ratio(state);
        if (ratio <= 1) {
            state.swap(trial_);
            from = ends[next++];
            continue;
        }
        // The error estimate falls with the fifth power of the step.
        const auto pieces = static_cast<std::size_t>(std::clamp(1.2 * std::pow(ratio, 0.2) + 1, 2.0, 8.0));
        const double step = (ends[next] - from) / static_cast<double>(pieces);
        added_steps_ += pieces - 1;
        if (added_steps_ > most_added_steps || step < 1e-13 * std::max(std::abs(from), mesh_.width(interval))) {
            for (std::vector<double>& kept : step_ends_) kept.clear();
            added_steps_ = 0;
            std::ranges::fill(state, std::numeric_limits<double>::quiet_NaN());
            return;
        }
        ends.insert(ends.begin() + static_cast<std::ptrdiff_t>(next), pieces - 1, 0);
        for (std::size_t i = 1; i < pieces; ++i) ends[next + i - 1] = from + static_cast<double>(i) * step;
    }
}

bvplab::Solution Trajectory::solution(std::span<const std::size_t> starts, std::span<const double> states,
                                      std::span<const double> constants) {
    // Partial steps give the values between the nodes, to the order of the method.
    const std::vector<double> fractions = method_ == Method::euler ? std::vector{0.0, 1.0}
                                          : method_ == Method::rk4 ? std::vector{0.0, 0.15, 0.5, 0.85, 1.0}
                                                                   : std::vector{0.0, 0.1, 0.35, 0.65, 0.9, 1.0};
    const std::size_t n = problem_->state_count();
    set_constants(constants);
    std::vector<double> nodes{mesh_[0]};
    std::vector<double> values;
    State state;
    for (std::size_t interval = 0, next_start = 0; interval < mesh_.intervals(); ++interval) {
        if (next_start < starts.size() && starts[next_start] == interval) {
            state.assign(&states[next_start * n], &states[next_start * n] + n);
            ++next_start;
        }
        const bool is_divided = tolerance_ > 0 && !step_ends_[interval].empty();
        for (const double end :
             is_divided ? std::span<const double>(step_ends_[interval]) : mesh_.nodes().subspan(interval + 1, 1)) {
            const double from = nodes.back();
            for (const double fraction : fractions) {
                trial_ = state;
                if (fraction > 0)
                    integrator_.step(mesh_, interval, from, fraction < 1 ? from + fraction * (end - from) : end,
                                     trial_);
                values.insert(values.end(), trial_.begin(), trial_.end());
            }
            state.swap(trial_);
            nodes.push_back(end);
        }
    }
    std::vector<double> breaks;
    for (const std::size_t node : mesh_.breaks()) breaks.push_back(mesh_[node]);
    const bool is_refined = nodes.size() > mesh_.nodes().size();
    return bvplab::Solution::from_samples(*problem_, is_refined ? bvplab::Mesh(std::move(nodes), breaks) : mesh_,
                                          fractions, values, constants);
}

}  // namespace shooting

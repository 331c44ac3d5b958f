#pragma once

#include "integrator.hpp"

#include <bvplab/discretization.hpp>

namespace shooting {

/// Integrates across the intervals of a mesh, in one step each unless the method adapts. Steps that adaptation has
/// added are kept, so that as an iteration settles, its residual becomes a smooth function.
class Trajectory {
public:
    using State = Integrator::State;

    Trajectory(const bvplab::Problem& problem, const bvplab::Mesh& mesh, Method method, const bvplab::Hints& hints);

    void set_constants(std::span<const double> constants) { integrator_.set_constants(constants); }
    /// Carries `state` across one interval. It becomes NaN if no step is small enough.
    void cross(std::size_t interval, State& state);

    /// The continuous solution from the states at the nodes `starts`, which begin with 0. `states` is indexed
    /// [start][state]. Its mesh holds the steps.
    [[nodiscard]] bvplab::Solution solution(std::span<const std::size_t> starts, std::span<const double> states,
                                            std::span<const double> constants);

private:
    [[nodiscard]] double error_ratio(const State& state) const;

    const bvplab::Problem* problem_;
    bvplab::Mesh mesh_;
    Method method_;
    Integrator integrator_;
    double tolerance_;
    std::vector<double> scales_;
    std::vector<std::vector<double>> step_ends_;  ///< Per interval.
    std::size_t added_steps_ = 0;
    State trial_, error_;
};

}  // namespace shooting

#pragma once

#include "integrator.hpp"

#include <bvplab/discretization.hpp>

namespace shooting {

/// Integrates across the intervals of a mesh, in one step each unless the method adapts. The steps that the
/// controller chose are taken again while they fit, so that as an iteration settles, its residual becomes a smooth
/// function.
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
    /// The steps across one interval.
    struct Plan {
        std::vector<double> inner_ends;
        double need = 0;  ///< How many steps their errors asked for when they were chosen.
        bool is_too_fine = false;
    };

    /// Tries a step, and returns its error over the one allowed.
    double try_step(double x);
    /// Takes the planned steps as far as they pass, and drops the rest. True if they reach `end`.
    bool follow(Plan& plan, double end);
    /// Adds the controller's steps up to `end`. False if no step is small enough.
    bool complete(Plan& plan, const State& start, double end, double width);
    [[nodiscard]] bool runs_away_from(const State& start) const;
    /// Adds the states at these fractions of a step to `end`, and takes it.
    void sample_step(double end, std::span<const double> fractions, std::vector<double>& values);

    const bvplab::Problem* problem_;
    bvplab::Mesh mesh_;
    Method method_;
    Integrator integrator_;
    double tolerance_;
    std::vector<double> scales_;
    std::vector<Plan> plans_;      ///< Per interval.
    std::size_t inner_steps_ = 0;  ///< In all plans.
    double ratio_ = 0;             ///< Of the step last tried.
    double need_ = 0;              ///< Of the steps so far in this interval.
    double next_width_ = 0;        ///< What the controller would try next, or 0 for all that is left.
    State between_;
};

}  // namespace shooting

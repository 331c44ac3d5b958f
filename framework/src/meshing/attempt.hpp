#pragma once

#include "accuracy/estimate.hpp"

#include <functional>

namespace bvplab {

/// The result of solving one problem from one start, not yet checked. It also serves as the start of the next.
struct Attempt : Outcome {
    Solution solution{};  ///< After a failure, the last iterate or nothing.
    Accuracy accuracy{};
    bool is_final = false;             ///< No other start would end better.
    bool blames_problem = false;       ///< The failure is a verdict on the problem, whatever the method.
    std::size_t first_iterations = 0;  ///< On the first mesh.
    LocalErrors errors{};  ///< Of a step on the way or from Goal::first_mesh, for a tolerance of 1. Else empty.
    std::vector<double> residuals{};  ///< As in Result.
    Mesh mesh{};                      ///< The last that was solved on. The solution's may be finer.

    /// The caller takes a solution that is not isolated, since the guess has been shown to determine it.
    bool is_chosen_by_guess = false;

    /// A start that is only a guess.
    static Attempt from(Solution guess) { return {{}, std::move(guess)}; }

    void end_with(Outcome outcome, bool final) {
        static_cast<Outcome&>(*this) = std::move(outcome);
        is_final = final;
    }
    void blame_problem(Outcome verdict) {
        end_with(std::move(verdict), true);
        blames_problem = true;
    }
};

struct Goal {
    double tolerance;
    Footing footing = Footing::patient;
    /// A step on the way only has to be a good start for the next, and gets no error estimate.
    bool is_on_the_way = false;
    std::size_t least_intervals = 0;
    /// If it is set, it is asked when a solution misses the tolerance. It says whether it has changed the run's
    /// scales_of_zeros, so that the error is to be estimated anew.
    std::function<bool(const Solution&, const Accuracy&)> find_zeros{};
    Mesh first_mesh{};  ///< If it is set, it takes the place of a planned one.
};

Attempt solve_adaptively(Run& run, const Problem& problem, const Attempt& start, const Goal& goal);
Attempt solve_on_fixed_mesh(Run& run, const Problem& problem, const Attempt& start, const Goal& goal);

/// Solves on the fixed mesh, or on meshes adapted to the goal.
inline Attempt attempt(Run& run, const Problem& problem, const Attempt& start, const Goal& goal) {
    return (run.has_fixed_mesh() ? solve_on_fixed_mesh : solve_adaptively)(run, problem, start, goal);
}

}  // namespace bvplab

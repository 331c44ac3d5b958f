#pragma once

#include "core/numbers.hpp"

#include <bvplab/outcome.hpp>

#include <cstddef>
#include <span>

/// The decision of the refinement loop, as a pure function of what the meshes so far have shown.
namespace bvplab {

struct RefinementPolicy {
    double tolerance = 1e-6;
    /// False for a step on the way to another problem, which is done once its local errors are small.
    bool needs_estimate = true;
    /// Give up on a solution that stays wild: it is probably an artefact of the mesh, and there is more to try.
    bool is_tentative = false;
    int retries_of_first_mesh = 0;  ///< Halvings after a failure, while no mesh has been solved.
    int retries = 3;                ///< The same afterwards, and after a failed estimate.
    int patience = 4;               ///< Meshes, or estimates, without progress before refining is held to be vain.
    int rounding_patience = 4;      ///< Meshes on which rounding stands in the way, before it is held to on all.
    std::size_t max_intervals = 100000;
    double most_effort = 4e9;  ///< Meter::effort() at which a loop that has had some rounds ends.
};

/// What one mesh has shown.
struct Round {
    enum class Stage {
        failed,           ///< The equations on it were not solved.
        solved,           ///< Its local errors are known.
        inadequate,       ///< It would step over something that the solution may hold.
        estimate_failed,  ///< The second solve failed.
        estimated,
    };

    Stage stage = Stage::failed;
    std::size_t intervals = 0;
    double effort = 0;
    double target = 1;  ///< That of the step which made this mesh.

    Status failure = Status::not_converged;
    bool is_hopeless = false;  ///< No other mesh would mend the failure.

    double local = infinity;       ///< The worst local error, over the error allowed.
    int power = 1;                 ///< LocalErrors::power.
    bool is_own = true;            ///< LocalErrors::is_own.
    bool is_concentrated = false;  ///< The errors that matter lie in a few intervals.

    bool is_adequate = true;
    double error = infinity;
    double rounding = 0;
};

/// How to get the next mesh from the last.
struct MeshChange {
    double target = 1;    ///< For the local errors, over the error allowed.
    double least = 0.35;  ///< How many intervals one interval may become.
    double most = 12;
    /// The large errors have outlasted several meshes, so they fall more slowly than the order says, as at a kink.
    bool is_stubborn = false;
};

enum class Action {
    refine,    ///< Make the next mesh by the step's `change`.
    halve,     ///< Make it by halving every interval.
    estimate,  ///< If the mesh is adequate, estimate the error.
    estimate_anyway,
    accept,
    // The loop ends without success, since
    stop_failed,     ///< a solve failed;
    stop_unsettled,  ///< the local errors do not fall;
    stop_rounding,   ///< rounding stands in the way;
    stop_at_limit,   ///< the mesh is at its limit;
    stop_stalled,    ///< the error does not fall.
};

struct Step {
    Action action = Action::refine;
    MeshChange change{};
};

/// What to do after the rounds so far, of which there is at least one.
Step next_step(std::span<const Round> history, const RefinementPolicy& policy);

}  // namespace bvplab

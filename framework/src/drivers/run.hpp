#pragma once

#include "drivers/methods.hpp"

namespace bvplab {

/// What all the stages of one solve share.
struct Run {
    /// Throws InputError for bad options.
    Run(const Problem& problem, const SolveOptions& solve_options);

    /// Chooses the discretization, and the limits that depend on it.
    [[nodiscard]] Outcome begin(const Problem& problem);
    /// Takes the features of the problem that is solved from now on.
    void look_at(const Problem& problem);

    [[nodiscard]] bool has_fixed_mesh() const { return options->intervals > 0; }
    /// Work is counted rather than timed, so that a solve ends the same way on every machine.
    [[nodiscard]] bool is_exhausted() const { return effort > 2.5e9 || failed_meshes > 250; }

    /// `text` is called only if somebody listens.
    template <class Text>
    void note(const Text& text) const {
        if (options->observer) options->observer({text()});
    }

    const SolveOptions* options;
    Methods methods;
    std::vector<Feature> features;
    /// The problem whose solution is sought, of which a stage may solve a relative. None while a solution is tested.
    const Problem* subject = nullptr;
    bool allows_poles = false;
    bool has_met_pole = false;
    bool has_checked_linear = false;
    bool shows_iterates = true;  ///< False while they belong to some other problem than the user's.
    Order order;
    std::size_t max_intervals = 0;
    Work work;
    double effort = 0;                    ///< Roughly in nanoseconds.
    double effort_per_residual = 0;       ///< For one interval.
    double effort_per_factorization = 0;  ///< For one interval.
    std::size_t failed_meshes = 0;
};

}  // namespace bvplab

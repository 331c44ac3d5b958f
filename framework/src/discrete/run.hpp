#pragma once

#include "analysis/analysis.hpp"
#include "discrete/given_mesh.hpp"
#include "discrete/ledger.hpp"

namespace bvplab {

/// The most that a caller may ask for.
std::size_t most_intervals_for(const Problem& problem);

/// What all the stages of one solve share.
struct Run {
    /// Throws InputError for bad options.
    Run(const Problem& problem, const SolveOptions& solve_options, Ledger& ledger);

    /// Chooses the discretization, and the limits and the fixed mesh that depend on it.
    [[nodiscard]] Outcome choose_method(const Problem& problem);
    /// Analyses the problem that is solved from now on.
    void look_at(const Problem& problem);

    [[nodiscard]] const MethodTraits& traits() const { return methods.traits(); }
    [[nodiscard]] bool has_fixed_mesh() const { return options->intervals > 0 || !options->nodes.empty(); }
    /// Whether its answers need no second opinion, as they come from the reference method on an adapted mesh.
    [[nodiscard]] bool is_reference() const;
    /// Whether its solvers are the default ones as well, so that no other run could know better.
    [[nodiscard]] bool uses_defaults() const { return is_reference() && methods.has_default_solvers(); }

    /// The magnitudes of a solution, with the scales_of_zeros.
    [[nodiscard]] PerQuantity sizes_of(const Problem& problem, const Solution& solution) const;

    /// `text` is called only if somebody listens.
    template <class Text>
    void note(const Text& text) const {
        if (options->observer) options->observer({text()});
    }

    const SolveOptions* options;
    Methods methods;
    Meter meter;
    /// For the problem that the method was chosen for, if has_fixed_mesh().
    Mesh mesh;
    /// Of the problem whose solution is sought. It also serves for the relatives that are solved on the way.
    Analysis analysis;
    /// For each quantity that the reference method has found to be zero, the scale that it inherits, and 0 for the
    /// others. Or empty. Another method leaves its own error in such a quantity, and would chase that for ever.
    PerQuantity scales_of_zeros;
    std::size_t max_intervals = 0;
    /// If not 0, the mesh is also refined for the residual. It is for the caller to judge whether that was enough.
    double residual_tolerance = 0;
    /// It is itself another run's second opinion.
    bool is_consulted = false;
    bool allows_poles = false;
    bool has_met_pole = false;
    bool has_confirmed_linear_solver = false;
};

}  // namespace bvplab

#pragma once

#include "meshing/attempt.hpp"
#include "transforms/cut.hpp"

namespace bvplab {

/// What all the solves for one posed problem share.
struct Posing {
    const Problem* problem;
    const SolveOptions* options;
    Ledger* ledger;
    bool keeps_order = false;     ///< Whether an iteration may not move the unknown points past others.
    bool follows_outputs = true;  ///< Whether infinite ends move on until the outputs settle too.

    [[nodiscard]] const Problem& standard() const { return standard_form_of(*problem); }
    /// The size of the finite points, which is all that hints at the unit of length.
    [[nodiscard]] double length() const;
    /// nullptr if the problem is its own standard form.
    [[nodiscard]] const PosedProblem* posed() const { return dynamic_cast<const PosedProblem*>(problem); }
    [[nodiscard]] bool has_fixed_mesh() const { return options->intervals > 0 || !options->nodes.empty(); }
    [[nodiscard]] PosedAnswer map_back(const Solution& solution) const;
    /// The user's options for one of the solves. Its iterates would mean nothing to them, so the observer gets notes.
    [[nodiscard]] SolveOptions options_at(double tolerance) const;
    /// With the default methods and no fixed mesh.
    [[nodiscard]] SolveOptions default_options() const;
    void note(const std::string& text) const;
};

/// One solve of the standard form between finite ends. It keeps what it takes to look further into its solution.
class Stage {
public:
    /// An empty `start` leaves that to the problem's guess, or to the search.
    Stage(const Posing& posing, Ends ends, SolveOptions options, const Solution& start);
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;
    ~Stage() = default;

    [[nodiscard]] const Problem& problem() const { return *layers_.back(); }
    [[nodiscard]] Ends ends() const { return {problem().left(), problem().right()}; }
    [[nodiscard]] double tolerance() const { return options_.tolerance; }
    [[nodiscard]] const Run& run() const { return run_; }
    [[nodiscard]] const PerQuantity& scales() const { return found.accuracy.rounding.scales; }

    /// The solution with every interval halved. Empty if that fails.
    [[nodiscard]] Solution on_halved_mesh();
    /// What adding `shifts` to the conditions does to the solution, to first order. Empty if that fails.
    [[nodiscard]] Solution response_to(const std::vector<double>& shifts);

    Attempt found;

private:
    std::vector<std::unique_ptr<Problem>> layers_;  ///< Each is made from the one before.
    SolveOptions options_;
    Run run_;
};

}  // namespace bvplab

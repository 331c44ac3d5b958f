#pragma once

#include "core/per_quantity.hpp"

/// When an iteration on one mesh has converged. Sizes of corrections are relative.
namespace bvplab {

struct Correction {
    double size = 0;
    double previous = not_a_number;  ///< The size of the one before, if there was one.
    double goal = 0;
    bool is_linear = false;
    bool starts_solved = false;  ///< The iteration began at the solution from another mesh.
    bool repeats = false;        ///< It is the previous one anew, with a fresh Jacobian, so no step lies between them.
};

enum class Convergence {
    reached,
    not_yet,
    stagnates,  ///< The corrections no longer fall. That is the end if rounding explains them.
};

Convergence judge_correction(const Correction& correction);

/// Whether each quantity's `change` is either far within the goal or no more than its `noise` explains.
bool is_explained_by_rounding(const PerQuantity& change, const PerQuantity& scales, double goal,
                              const PerQuantity& noise);

/// What corrections are measured against: the `sizes`, raised for a small quantity so that its `noise` does not hold
/// up the iteration. `guessed` are the guessed_scales(); `noise` may be empty.
PerQuantity iteration_scales(const PerQuantity& sizes, const PerQuantity& guessed, const PerQuantity& noise,
                             double goal);

/// Watches for functions and unknowns that are zero at the root, and that no rounding of the others reaches. Each step
/// leaves only its own rounding of them, so they never settle relative to their own size.
class Vanishing {
public:
    void see(const PerQuantity& sizes, const PerQuantity& change);
    /// For each quantity, whether to try it as exactly zero. Empty if none is still vanishing.
    [[nodiscard]] std::vector<bool> quantities(const Problem& problem) const;

private:
    PerQuantity peaks_, sizes_, change_;
};

}  // namespace bvplab

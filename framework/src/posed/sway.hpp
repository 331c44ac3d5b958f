#pragma once

#include "posed/stage.hpp"

namespace bvplab {

/// If a solution that decays is left free, the cut alone fixes it, and the further out, the less firmly. Then a change
/// of the conditions at infinity sways the `core` ever more. Both stages are solved, and their reaches `factor` apart.
bool is_held_by_the_cut_alone(const Problem& problem, Stage& nearer, Stage& further, double factor, Ends core);

}  // namespace bvplab

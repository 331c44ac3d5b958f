#pragma once

#include "posed/layout.hpp"
#include "posed/lowering.hpp"

namespace bvplab {

/// For each "y(0) finite", an expression in the states at that end which vanishes for the bounded solutions.
/// At a singular end it says that the singular terms cancel, and at an infinite one that the function stops changing.
std::vector<NodeId> conditions_for_bounded(const Draft& draft, Lowering& lowering, Layout& layout);

}  // namespace bvplab

#pragma once

#include "posed/stage.hpp"

/// The tolerance holds for the states of the standard form. What the map back computes from them may magnify their
/// errors, so it is compared with the same from a finer mesh.
namespace bvplab {

/// The answer of a solved stage, which may be replaced by one of a tighter tolerance. An output that stays beyond the
/// tolerance is withdrawn, and a function that does ends the stage with a failure.
PosedAnswer confirmed_answer(const Posing& posing, std::unique_ptr<Stage>& stage);

/// For each part, the size below which it counts as zero: what small errors of a solved stage would change it by.
std::vector<double> sizes_of_zero(const Posing& posing, const Stage& stage, const PosedAnswer& answer);

}  // namespace bvplab

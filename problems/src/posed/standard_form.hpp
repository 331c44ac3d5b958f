#pragma once

#include "posed/seams.hpp"

namespace bvplab {

/// Sets the model's g, in values at the places of the standard variable. The layout is closed.
void read_conditions(Draft& draft, Lowering& lowering, Layout& layout, std::span<const Jump> jumps);

/// Leaves the model with the functions, the variable and the guess of the standard form. With seams or unknown points
/// that is of the first order, since the states are derivatives by the user's variable. They keep their numbers.
void put_in_standard_form(Draft& draft, const Lowering& lowering, const Layout& layout, std::span<const Jump> jumps);

}  // namespace bvplab

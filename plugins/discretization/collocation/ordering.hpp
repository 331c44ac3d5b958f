#pragma once

#include "kernels.hpp"

#include <span>
#include <vector>

namespace collocation {

/// How many places apart two coupled functions stand, at most. Empty `places` are the problem's own order.
std::size_t reach_of_couplings(const Layout& layout, std::span<const std::size_t> places);

/// A place for each function that keeps the reach short, whatever order the equations were written in.
std::vector<std::size_t> narrow_order(const Layout& layout);

}  // namespace collocation

#pragma once

#include "posed/layout.hpp"
#include "posed/lowering.hpp"

namespace bvplab {

/// By how much a state changes across the seam of a station.
struct Jump {
    double start;  ///< Of the station.
    NodeId state;
    NodeId size;  ///< It holds no state that jumps there.
    /// For a state that a condition has freed, its name. Its size is then a new constant. Empty for a point source.
    std::string freed{};
};

/// Adds to the layout all points of the conditions and the point sources, and finds what jumps at them.
std::vector<Jump> find_jumps(Draft& draft, Lowering& lowering, Layout& layout);

/// The rate of each state on all the seams, as a function of the standard variable. The layout is closed.
std::map<NodeId, NodeId> rates_on_seams(Graph& graph, const std::vector<Layout::Station>& stations,
                                        std::span<const Jump> jumps);

}  // namespace bvplab

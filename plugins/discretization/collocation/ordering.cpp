#include "ordering.hpp"

#include <algorithm>
#include <numeric>

namespace collocation {
namespace {

using Neighbours = std::vector<std::vector<std::size_t>>;

Neighbours neighbours_of(const Layout& layout) {
    Neighbours neighbours(layout.functions);
    for (const Coupling& coupling : std::span(layout.couplings, layout.coupling_count)) {
        if (coupling.quantity >= layout.states) continue;
        neighbours[coupling.equation].push_back(coupling.function);
        neighbours[coupling.function].push_back(coupling.equation);
    }
    return neighbours;
}

/// The functions that can be reached from `start`, nearest first.
std::vector<std::size_t> breadth_first(const Neighbours& neighbours, std::size_t start, std::vector<bool>& is_met) {
    std::vector<std::size_t> order{start};
    is_met[start] = true;
    for (std::size_t next = 0; next < order.size(); ++next) {
        for (const std::size_t other : neighbours[order[next]]) {
            if (!is_met[other]) order.push_back(other);
            is_met[other] = true;
        }
    }
    return order;
}

}  // namespace

std::size_t reach_of_couplings(const Layout& layout, std::span<const std::size_t> places) {
    std::size_t reach = 0;
    for (const Coupling& coupling : std::span(layout.couplings, layout.coupling_count)) {
        if (coupling.quantity >= layout.states) continue;
        const std::size_t row = places.empty() ? coupling.equation : places[coupling.equation];
        const std::size_t column = places.empty() ? coupling.function : places[coupling.function];
        reach = std::max(reach, std::max(row, column) - std::min(row, column));
    }
    return reach;
}

/// Cuthill and McKee (1969): number the functions by their distance from one at the edge of the graph, which a first
/// search finds.
std::vector<std::size_t> narrow_order(const Layout& layout) {
    const Neighbours neighbours = neighbours_of(layout);
    std::vector<bool> is_scouted(layout.functions);
    std::vector<bool> is_placed(layout.functions);
    std::vector<std::size_t> places(layout.functions);
    for (std::size_t start = 0, next = 0; start < layout.functions; ++start) {
        if (is_placed[start]) continue;
        const std::size_t edge = breadth_first(neighbours, start, is_scouted).back();
        for (const std::size_t function : breadth_first(neighbours, edge, is_placed)) places[function] = next++;
    }
    if (reach_of_couplings(layout, places) >= reach_of_couplings(layout, {}))
        std::iota(places.begin(), places.end(), 0);
    return places;
}

}  // namespace collocation

#pragma once

#include "posed/layout.hpp"
#include "posed/verdicts.hpp"

#include <bvplab/internal/posed.hpp>

namespace bvplab {

/// All that it takes to get from a solution of a file's standard form back to the user's terms.
struct MapBack {
    /// For a draft that is not yet in standard form, and a layout that is closed.
    MapBack(const Draft& draft, Lowering& lowering, const Layout& layout);
    /// From a model whose first functions are the user's.
    void take_exact(Model& model);

    ProblemShape shape;
    std::vector<Layout::Station> stations;
    bool has_unknown_points;
    Program places;  ///< Of the stations, from the unknowns.
    Readings states, outputs;
    std::vector<Output> named_outputs;
    std::vector<TableGuard> tables;
    std::vector<RootGuard> roots;
    Program forward;  ///< The states of the standard form, from the user's.
    std::vector<std::optional<Program>> exact;
    std::vector<double> starts;
};

/// False if the standard form is the user's problem, and there is nothing to compute or to judge after a solve.
bool needs_map_back(const Draft& draft, const Layout& layout);

std::unique_ptr<Problem> posed_file(MapBack map, ProblemNotes notes, std::unique_ptr<Problem> standard);

}  // namespace bvplab

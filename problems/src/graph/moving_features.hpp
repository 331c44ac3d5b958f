#pragma once

#include "graph/program.hpp"
#include "graph/triggers.hpp"

#include <bvplab/solution.hpp>

namespace bvplab {

/// Finds the jumps, kinks and narrow terms whose place depends on the solution.
class MovingFeatures {
public:
    /// `inputs` are the unknowns, the states and the variable.
    MovingFeatures(Graph& graph, std::span<const NodeId> roots, std::span<const NodeId> inputs);

    [[nodiscard]] bool has_switches() const;
    [[nodiscard]] std::vector<Feature> along(const Solution& solution) const;

private:
    void search(std::size_t index, const Solution& solution, std::span<const double> x, double noise, std::size_t& work,
                std::vector<Feature>& found) const;

    std::vector<Trigger> triggers_;
    Program arguments_;
};

}  // namespace bvplab

#pragma once

#include "discrete/equations.hpp"

#include <optional>

namespace bvplab {

/// Newton's method on one mesh, for the equations times the product of 1 + 1 / |u - known|^2, whose roots are those
/// that are not yet known (Farrell, Birkisson and Funke, SIAM J. Sci. Comput. 37, 2015).
class Deflation {
public:
    /// Distances are relative to `scales`. The run has chosen its discretization.
    Deflation(Run& run, const Problem& problem, const Mesh& mesh, const PerQuantity& scales);

    void exclude(const Solution& known);
    /// A root that is not excluded, and is from now on.
    [[nodiscard]] std::optional<Solution> find_from(const Solution& start);

private:
    /// The deflated step is the plain one, -correction, times this.
    [[nodiscard]] double stretch_of(std::span<const double> u, std::span<const double> correction) const;

    Equations equations_;
    PerQuantity scales_;
    std::vector<double> weights_;
    std::vector<std::vector<double>> known_;
    bool has_solvers_;
};

}  // namespace bvplab

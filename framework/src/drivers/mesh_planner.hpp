#pragma once

#include "drivers/indicator.hpp"
#include "drivers/survey.hpp"

namespace bvplab {

/// Chooses the meshes of one adaptive solve, from local errors, the problem's features and a survey of its layers.
class MeshPlanner {
public:
    /// How many intervals one interval may become.
    struct Change {
        double least = 0.35;
        double most = 12;
    };

    MeshPlanner(const Run& run, const Problem& problem, double tolerance);

    /// Why the discretization cannot have the meshes that it needs, if so.
    [[nodiscard]] Outcome check() const;

    /// `errors` belong to `guess`, for a tolerance of 1. Either may be empty.
    [[nodiscard]] Mesh first(const Solution& guess, const LocalErrors& errors, std::size_t least_intervals);
    /// Aims at errors a little below `target`.
    [[nodiscard]] Mesh next(const Solution& solution, const LocalErrors& errors, double target, Change change);
    /// Whether the layers that this solution may have are resolved by its mesh.
    [[nodiscard]] bool is_adequate(const Solution& solution);

private:
    void look_along(const Solution& guess, const Mesh& mesh);
    [[nodiscard]] Mesh from_factors(const Mesh& old, std::span<const double> factors) const;

    const Run* run_;
    const Problem* problem_;
    double tolerance_;
    int power_;
    std::vector<double> breaks_;
    std::vector<WidthLimit> limits_;
    bool has_looked_ = false;
    const double* surveyed_ = nullptr;  ///< The coefficients of the solution that limits_ belong to.
};

}  // namespace bvplab

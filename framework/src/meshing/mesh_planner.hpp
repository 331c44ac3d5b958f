#pragma once

#include "accuracy/local_errors.hpp"
#include "meshing/limits.hpp"
#include "meshing/next_step.hpp"

namespace bvplab {

/// How many intervals each interval should become. Pure.
std::vector<double> growth_factors(const LocalErrors& errors, const MeshChange& change);

/// The width that an interval at a singular point should get, from its `width` and error `ratio` now. Pure.
double width_at_singular_point(double width, double ratio, double power, double target);

/// Makes the meshes of one adaptive solve, from local errors, the problem's features and the layers it allows for.
class MeshPlanner {
public:
    MeshPlanner(const Run& run, double tolerance, std::size_t max_intervals);

    /// Why the discretization cannot have the meshes that it needs, if so.
    [[nodiscard]] Outcome check(const Problem& problem) const;

    /// `errors` belong to `guess`, for a tolerance of 1. Either may be empty.
    [[nodiscard]] Mesh first(const Problem& problem, const Solution& guess, const LocalErrors& errors,
                             std::size_t least_intervals);
    [[nodiscard]] Mesh next(const Problem& problem, const Mesh& mesh, const LocalErrors& errors,
                            const MeshChange& change) const;

    /// The same mesh, but finer where `limits` say so.
    [[nodiscard]] Mesh fitted(const Problem& problem, const Mesh& mesh, std::span<const WidthLimit> limits) const;

    /// Replaces the limits that all meshes keep by those along `guess`, which may be empty, at the nodes of `mesh`.
    void look_along(const Problem& problem, const Solution& guess, const Mesh& mesh);
    void add_limits(std::span<const WidthLimit> limits);
    [[nodiscard]] bool is_adequate(const Mesh& mesh) const;

private:
    [[nodiscard]] Mesh from_factors(const Problem& problem, const Mesh& old, std::span<const double> factors,
                                    std::span<const WidthLimit> limits) const;

    const Run* run_;
    double tolerance_;
    std::size_t max_intervals_;
    std::vector<WidthLimit> limits_;
    double most_oscillating_intervals_ = infinity;
};

}  // namespace bvplab

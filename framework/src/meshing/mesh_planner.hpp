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
    /// The first mesh, and those after it, are to leave out the layers of ends_that_look_smooth().
    void presume_smooth_ends() { may_presume_ = true; }
    /// Takes that back for an end at which `solution` may hide a layer beyond its local errors, whose `worst` ratio is
    /// given. Returns whether it did, in which case it must look_along() again.
    [[nodiscard]] bool doubt_smooth_ends(const Problem& problem, const Solution& solution, const PerQuantity& allowed,
                                         double worst);
    void add_limits(std::span<const WidthLimit> limits);
    [[nodiscard]] bool is_adequate(const Mesh& mesh) const;

private:
    [[nodiscard]] Mesh from_factors(const Problem& problem, const Mesh& old, std::span<const double> factors,
                                    std::span<const WidthLimit> limits) const;

    const Run* run_;
    double tolerance_;
    std::size_t max_intervals_;
    std::vector<WidthLimit> limits_;
    bool may_presume_ = false;
    Few<double, 2> smooth_ends_;
    double most_oscillating_intervals_ = infinity;
};

}  // namespace bvplab

#pragma once

#include "accuracy/local_errors.hpp"
#include "accuracy/rounding.hpp"

namespace bvplab {

/// How wrong a solution is, in the measure of SolveOptions::tolerance. NaN is "not known".
struct Accuracy {
    double error = not_a_number;  ///< Of the discretization.
    Rounding rounding{};
    std::size_t worst_quantity = 0;
    double worst_place = not_a_number;

    [[nodiscard]] double total() const { return rounding.floor > error ? rounding.floor : error; }
};

/// What a second solve says of a solution. It is a failure if that solve failed.
struct Estimate : Outcome {
    Accuracy accuracy{};
    Solution better{};  ///< Unless it is empty, this replaces the solution, and `accuracy` speaks of it.
};

/// For an adapted mesh. Solves again with the method's companion on the same mesh, or else on the halved mesh.
/// `sizes` and `errors` are the solution's.
Estimate estimate_error(Run& run, const Problem& problem, const Solution& solution, const PerQuantity& sizes,
                        const LocalErrors& errors, double tolerance);

/// The error, relative to `scales`, of a solution that must stay as it is. NaN if the second solve fails.
double estimate_on_fixed_mesh(Run& run, const Problem& problem, const Solution& solution, const PerQuantity& scales);

/// Richardson: with an error C h^order, the errors on a mesh and on its halves are these multiples of the difference.
inline double coarser_error_factor(int order) { return 1 / (1 - std::exp2(-order)); }
inline double finer_error_factor(int order) { return 1 / (std::exp2(order) - 1); }
/// Adaptation does not count on the order being reached: it takes the whole difference, and more at order 1.
inline double cautious_error_factor(int order) { return std::max(1.0, 1.5 * finer_error_factor(order)); }

}  // namespace bvplab

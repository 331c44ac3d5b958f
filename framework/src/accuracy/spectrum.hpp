#pragma once

#include "core/eigenpair.hpp"
#include "core/per_quantity.hpp"

namespace bvplab {

/// An eigenfunction's error is that of the operator over the gap to the next eigenvalue. Below this relative gap that
/// is no longer a measure of the mesh.
inline constexpr double cluster_gap = 1e-3;
/// Rounding splits a double eigenvalue that lacks a second eigenfunction by about the root of epsilon.
inline constexpr double rounding_split = 1e-7;

/// The relative error that rounding leaves in an eigenvalue.
double eigenvalue_floor(const EigenPair& pair);

/// How the errors of an eigenproblem's lowest eigenvalues are measured.
struct SpectrumMeasure {
    const Problem* problem;
    std::size_t count;
    double unit;  ///< A typical distance between values of mu.

    /// The eigenvalue whose power is `mu`. It keeps the sign, also of an even power.
    [[nodiscard]] double eigenvalue(double mu) const;
    /// Of the lowest six eigenvalues.
    [[nodiscard]] double mean_spacing(std::span<const EigenPair> pairs) const;
    /// The differences between the first `count` eigenvalues of two lists, as Spectrum measures errors.
    [[nodiscard]] std::vector<double> differences(std::span<const EigenPair> best,
                                                  std::span<const EigenPair> other) const;
    [[nodiscard]] bool are_within(const EigenPair& a, const EigenPair& b, double share) const;
    /// Whether the pair at `index` is too near another for its function to be told apart from theirs.
    [[nodiscard]] bool is_clustered(std::span<const EigenPair> pairs, std::size_t index) const;
    /// The largest relative difference between the normalized functions of two lists, whatever their signs.
    [[nodiscard]] double function_difference(std::span<const EigenPair> best, std::span<const EigenPair> other) const;
};

/// What the errors of an eigenfunction's states are measured against. A state that is next to nothing borrows a scale.
/// In a cluster any state may be the leakage of a neighbour, and so all do.
PerQuantity eigenfunction_scales(const Problem& problem, const Solution& function, bool is_clustered = false);

/// The signs of the first `most` lobes of a state, from the left. Lobes that are lost beside the largest are left out.
std::vector<double> lobe_signs(const Problem& problem, const Solution& function, std::size_t state, std::size_t most);

}  // namespace bvplab

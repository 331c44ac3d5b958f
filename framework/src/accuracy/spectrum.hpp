#pragma once

#include "core/eigenpair.hpp"
#include "core/per_quantity.hpp"

namespace bvplab {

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
PerQuantity eigenfunction_scales(const Problem& problem, const Solution& function);

/// The signs of the first `most` lobes of a state, from the left. Lobes that are lost beside the largest are left out.
std::vector<double> lobe_signs(const Problem& problem, const Solution& function, std::size_t state, std::size_t most);

}  // namespace bvplab

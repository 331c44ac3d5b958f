#pragma once

#include <bvplab/samples.hpp>
#include <bvplab/solution.hpp>

namespace bvplab {

/// Cheap measures of the eigenvalues of A, the Jacobian of the first-order form z' = F(x, z), at some points.
/// They come from traces and cycles of A, which a change of units leaves alone.
class ModeRates {
public:
    /// Along `guess`, which may be empty for zero.
    ModeRates(const Problem& problem, const Solution& guess, std::span<const double> x);

    /// Adds the sum of the eigenvalues at each point to `trace`, and the sum of their squares to `of_square`.
    void add_traces(std::span<double> trace, std::span<double> of_square) const;
    /// The largest geometric mean of |A| round a cycle, which bounds the eigenvalues within a small factor.
    [[nodiscard]] double fastest(std::size_t point) const;

private:
    [[nodiscard]] std::size_t mirror_of(std::size_t entry) const;
    [[nodiscard]] double fastest_of_system(std::size_t point) const;

    const Problem* problem_;
    Samples samples_;
};

}  // namespace bvplab

#include "discrete/determinant.hpp"

#include "core/numbers.hpp"

#include <Eigen/SparseLU>

namespace bvplab {
namespace {

/// Up to this size a dense factorization is quicker than the set-up of a sparse one.
constexpr std::size_t largest_dense = 100;

Determinant of_dense(std::span<const Entry> entries, std::size_t size) {
    std::vector<double> a(size * size);
    for (const Entry& entry : entries) a[entry.row * size + entry.column] = entry.value;
    Determinant result{0, 1};
    // Unlike Eigen's, this elimination passes over the zeros, which are most of the matrix.
    for (std::size_t k = 0; k < size && result.sign != 0; ++k) {
        std::size_t pivot = k;
        for (std::size_t i = k + 1; i < size; ++i)
            pivot = std::abs(a[i * size + k]) > std::abs(a[pivot * size + k]) ? i : pivot;
        if (pivot != k) std::swap_ranges(&a[k * size], &a[k * size] + size, &a[pivot * size]);
        result = result.times(pivot == k ? a[k * size + k] : -a[k * size + k]);
        for (std::size_t i = k + 1; i < size; ++i) {
            if (a[i * size + k] == 0) continue;
            const double multiplier = a[i * size + k] / a[k * size + k];
            for (std::size_t j = k + 1; j < size; ++j) a[i * size + j] -= multiplier * a[k * size + j];
        }
    }
    return result;
}

Determinant of_sparse(std::span<const Entry> entries, std::size_t size) {
    std::vector<Eigen::Triplet<double>> triplets;
    for (const Entry& entry : entries) {
        if (entry.value != 0)
            triplets.emplace_back(static_cast<int>(entry.row), static_cast<int>(entry.column), entry.value);
    }
    Eigen::SparseMatrix<double> a(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
    a.setFromTriplets(triplets.begin(), triplets.end());
    Eigen::SparseLU<Eigen::SparseMatrix<double>> factors(a);
    if (factors.info() != Eigen::Success) return {-infinity, 0};
    return {factors.logAbsDeterminant(), static_cast<int>(factors.signDeterminant())};
}

}  // namespace

Determinant Determinant::times(double factor) const {
    return {logarithm + std::log(std::abs(factor)), factor > 0 ? sign : factor < 0 ? -sign : 0};
}

Determinant determinant_of(const Matrix& matrix) {
    std::vector<Entry> entries = matrix.entries();
    std::vector<double> largest(matrix.size(), std::numeric_limits<double>::min());
    for (const Entry& entry : entries)
        largest[entry.row] = std::max(largest[entry.row], std::abs(entry.value) * matrix.column_scales()[entry.column]);
    for (Entry& entry : entries) entry.value /= largest[entry.row];
    Determinant result = (matrix.size() <= largest_dense ? of_dense : of_sparse)(entries, matrix.size());
    for (const double factor : largest) result.logarithm += std::log(factor);
    return result;
}

}  // namespace bvplab

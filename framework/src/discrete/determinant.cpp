#include "discrete/determinant.hpp"

#include "core/numbers.hpp"

#include <Eigen/SparseLU>

#include <utility>

namespace bvplab {
namespace {

/// Up to this size a dense factorization is quicker than the set-up of a sparse one.
constexpr std::size_t largest_dense = 100;

/// It takes a logarithm only when the product leaves a safe range.
Determinant times_all(Determinant result, std::span<const double> factors) {
    constexpr double safe = 1e100;
    double product = 1;
    for (const double factor : factors) {
        product *= factor;
        if (!(std::abs(product) < safe && std::abs(product) > 1 / safe))
            result = result.times(std::exchange(product, 1));
    }
    return result.times(product);
}

Determinant of_dense(std::span<const Entry> entries, std::size_t size) {
    std::vector<double> a(size * size);
    for (const Entry& entry : entries) a[entry.row * size + entry.column] = entry.value;
    std::vector<double> pivots;
    // Unlike Eigen's, this elimination passes over the zeros, which are most of the matrix.
    for (std::size_t k = 0; k < size; ++k) {
        std::size_t pivot = k;
        for (std::size_t i = k + 1; i < size; ++i)
            pivot = std::abs(a[i * size + k]) > std::abs(a[pivot * size + k]) ? i : pivot;
        if (pivot != k) std::swap_ranges(&a[k * size], &a[k * size] + size, &a[pivot * size]);
        pivots.push_back(pivot == k ? a[k * size + k] : -a[k * size + k]);
        for (std::size_t i = k + 1; i < size; ++i) {
            if (a[i * size + k] == 0) continue;
            const double multiplier = a[i * size + k] / a[k * size + k];
            for (std::size_t j = k + 1; j < size; ++j) a[i * size + j] -= multiplier * a[k * size + j];
        }
    }
    return times_all({0, 1}, pivots);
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

Determinant determinant_of(DiscreteSystem& system) {
    const Matrix& matrix = system.matrix();
    std::vector<Entry> entries = matrix.entries();
    std::vector<double> largest(matrix.size(), std::numeric_limits<double>::min());
    for (const Entry& entry : entries)
        largest[entry.row] = std::max(largest[entry.row], std::abs(entry.value) * matrix.column_scales()[entry.column]);
    for (Entry& entry : entries) entry.value /= largest[entry.row];
    const Determinant scaled = (matrix.size() <= largest_dense ? of_dense : of_sparse)(entries, matrix.size());
    return times_all(times_all(scaled, largest), system.eliminated_pivots());
}

}  // namespace bvplab

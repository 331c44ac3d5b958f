#pragma once

#include <bvplab/export.hpp>

#include <cstddef>
#include <span>
#include <vector>

namespace bvplab {

struct Entry {
    std::size_t row = 0;
    std::size_t column = 0;
    double value = 0;
};

/// A square matrix. Its class states its structure: ask with dynamic_cast, or take any through entries().
/// All blocks are stored row by row and start as zeros. Indices are not checked.
class BVPLAB_API Matrix {
public:
    explicit Matrix(std::size_t size);
    virtual ~Matrix();

    [[nodiscard]] std::size_t size() const { return column_scales_.size(); }
    /// The structure in words, for messages: "dense", "tridiagonal" and so on.
    [[nodiscard]] virtual const char* structure() const = 0;
    /// The stored entries, zeros included, in order of rows. Their places never change.
    [[nodiscard]] virtual std::vector<Entry> entries() const = 0;
    /// y = A x, and `magnitude` = |A| |x|, the size of the terms in each row.
    virtual void multiply(std::span<const double> x, std::span<double> y, std::span<double> magnitude) const;

    /// A typical magnitude of each unknown, set by the framework. With it pivots need not depend on units.
    [[nodiscard]] std::span<const double> column_scales() const { return column_scales_; }
    [[nodiscard]] std::span<double> column_scales() { return column_scales_; }

private:
    std::vector<double> column_scales_;
};

class BVPLAB_API DenseMatrix final : public Matrix {
public:
    explicit DenseMatrix(std::size_t size);

    [[nodiscard]] double& operator()(std::size_t row, std::size_t column) { return values_[row * size() + column]; }
    [[nodiscard]] double operator()(std::size_t row, std::size_t column) const {
        return values_[row * size() + column];
    }
    [[nodiscard]] const char* structure() const override { return "dense"; }
    [[nodiscard]] std::vector<Entry> entries() const override;

private:
    std::vector<double> values_;
};

class BVPLAB_API SparseMatrix final : public Matrix {
public:
    /// Sorts `entries` by row and column. Throws InputError if one lies outside the matrix or is given twice.
    SparseMatrix(std::size_t size, std::vector<Entry> entries);

    /// Throws std::out_of_range unless that entry was given to the constructor.
    [[nodiscard]] double& at(std::size_t row, std::size_t column);
    [[nodiscard]] const char* structure() const override { return "sparse"; }
    [[nodiscard]] std::vector<Entry> entries() const override { return entries_; }

private:
    std::vector<Entry> entries_;
};

/// Block row i holds lower(i), diagonal(i) and upper(i). The first lower and the last upper block are not used.
class BVPLAB_API BlockTridiagonalMatrix final : public Matrix {
public:
    BlockTridiagonalMatrix(std::size_t blocks, std::size_t block_size);

    [[nodiscard]] std::size_t blocks() const { return size() / block_size_; }
    [[nodiscard]] std::size_t block_size() const { return block_size_; }
    [[nodiscard]] std::span<double> lower(std::size_t i) { return {&values_[3 * i * area()], area()}; }
    [[nodiscard]] std::span<double> diagonal(std::size_t i) { return {&values_[(3 * i + 1) * area()], area()}; }
    [[nodiscard]] std::span<double> upper(std::size_t i) { return {&values_[(3 * i + 2) * area()], area()}; }
    [[nodiscard]] std::span<const double> lower(std::size_t i) const { return {&values_[3 * i * area()], area()}; }
    [[nodiscard]] std::span<const double> diagonal(std::size_t i) const {
        return {&values_[(3 * i + 1) * area()], area()};
    }
    [[nodiscard]] std::span<const double> upper(std::size_t i) const {
        return {&values_[(3 * i + 2) * area()], area()};
    }

    [[nodiscard]] const char* structure() const override;
    [[nodiscard]] std::vector<Entry> entries() const override;
    void multiply(std::span<const double> x, std::span<double> y, std::span<double> magnitude) const override;

private:
    [[nodiscard]] std::size_t area() const { return block_size_ * block_size_; }

    std::size_t block_size_;
    std::vector<double> values_;
};

/// The matrix of a one-step scheme. Its unknowns are the n states at each of the N + 1 nodes, then the constants.
/// Its rows are n per interval, then the n + constants conditions:
///
///     L0 R0          P0
///        L1 R1       P1
///           .. ..    ..
///     C0    Cj    CN Cp
class BVPLAB_API AlmostBlockDiagonalMatrix final : public Matrix {
public:
    /// `condition_nodes` are the nodes that the conditions may read, increasing.
    AlmostBlockDiagonalMatrix(std::size_t intervals, std::size_t states, std::size_t constants,
                              std::vector<std::size_t> condition_nodes);

    [[nodiscard]] std::size_t intervals() const { return intervals_; }
    [[nodiscard]] std::size_t states() const { return states_; }
    [[nodiscard]] std::size_t constants() const { return constants_; }
    [[nodiscard]] std::span<const std::size_t> condition_nodes() const { return condition_nodes_; }

    /// [Li Ri Pi]: n rows of 2 n + constants numbers.
    [[nodiscard]] std::span<double> interval(std::size_t i) { return {&values_[i * area()], area()}; }
    [[nodiscard]] std::span<const double> interval(std::size_t i) const { return {&values_[i * area()], area()}; }
    /// The rows of the conditions, laid out as the Jacobian of Problem::conditions().
    [[nodiscard]] std::span<double> conditions() { return std::span(values_).subspan(intervals_ * area()); }
    [[nodiscard]] std::span<const double> conditions() const { return std::span(values_).subspan(intervals_ * area()); }
    /// The length of a row of conditions(), and the matrix column of each place in it.
    [[nodiscard]] std::size_t condition_width() const { return condition_nodes_.size() * states_ + constants_; }
    [[nodiscard]] std::size_t condition_column(std::size_t place) const;

    [[nodiscard]] const char* structure() const override { return "almost block diagonal"; }
    [[nodiscard]] std::vector<Entry> entries() const override;
    void multiply(std::span<const double> x, std::span<double> y, std::span<double> magnitude) const override;

private:
    [[nodiscard]] std::size_t area() const { return states_ * (2 * states_ + constants_); }

    std::size_t intervals_, states_, constants_;
    std::vector<std::size_t> condition_nodes_;
    std::vector<double> values_;
};

}  // namespace bvplab

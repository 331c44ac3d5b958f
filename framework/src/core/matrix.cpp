#include <bvplab/matrix.hpp>
#include <bvplab/outcome.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

std::pair<std::size_t, std::size_t> place_of(const Entry& entry) { return {entry.row, entry.column}; }

/// One row's sum of terms and of their magnitudes.
struct RowSum {
    double value = 0;
    double magnitude = 0;

    void add(const double* a, const double* x, std::size_t count) {
        for (std::size_t j = 0; j < count; ++j) {
            value += a[j] * x[j];
            magnitude += std::abs(a[j] * x[j]);
        }
    }
};

}  // namespace

Matrix::Matrix(std::size_t size) : column_scales_(size, 1.0) {}
Matrix::~Matrix() = default;

void Matrix::multiply(std::span<const double> x, std::span<double> y, std::span<double> magnitude) const {
    std::ranges::fill(y, 0.0);
    std::ranges::fill(magnitude, 0.0);
    for (const Entry& entry : entries()) {
        y[entry.row] += entry.value * x[entry.column];
        magnitude[entry.row] += std::abs(entry.value * x[entry.column]);
    }
}

DenseMatrix::DenseMatrix(std::size_t size) : Matrix(size), values_(size * size) {}

std::vector<Entry> DenseMatrix::entries() const {
    std::vector<Entry> all(values_.size());
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = {i / size(), i % size(), values_[i]};
    return all;
}

SparseMatrix::SparseMatrix(std::size_t size, std::vector<Entry> entries) : Matrix(size), entries_(std::move(entries)) {
    std::ranges::sort(entries_, {}, place_of);
    for (std::size_t i = 0; i < entries_.size(); ++i) {
        const Entry& entry = entries_[i];
        if (entry.row >= size || entry.column >= size || (i > 0 && place_of(entries_[i - 1]) == place_of(entry))) {
            throw InputError(fmt::format("the entry ({}, {}) is given twice, or lies outside a matrix of size {}",
                                         entry.row, entry.column, size));
        }
    }
}

double& SparseMatrix::at(std::size_t row, std::size_t column) {
    const auto found = std::ranges::lower_bound(entries_, std::pair{row, column}, {}, place_of);
    if (found == entries_.end() || found->row != row || found->column != column) {
        throw std::out_of_range(fmt::format("the sparse matrix has no entry ({}, {})", row, column));
    }
    return found->value;
}

BlockTridiagonalMatrix::BlockTridiagonalMatrix(std::size_t blocks, std::size_t block_size)
    : Matrix(blocks * block_size), block_size_(block_size), values_(3 * blocks * block_size * block_size) {}

const char* BlockTridiagonalMatrix::structure() const { return block_size_ == 1 ? "tridiagonal" : "block tridiagonal"; }

std::vector<Entry> BlockTridiagonalMatrix::entries() const {
    const std::size_t n = block_size_;
    std::vector<Entry> all;
    all.reserve(values_.size());
    for (std::size_t row = 0; row < size(); ++row) {
        const std::size_t i = row / n;
        const auto add = [&](std::span<const double> block, std::size_t block_column) {
            for (std::size_t j = 0; j < n; ++j) all.push_back({row, block_column * n + j, block[row % n * n + j]});
        };
        if (i > 0) add(lower(i), i - 1);
        add(diagonal(i), i);
        if (i + 1 < blocks()) add(upper(i), i + 1);
    }
    return all;
}

void BlockTridiagonalMatrix::multiply(std::span<const double> x, std::span<double> y,
                                      std::span<double> magnitude) const {
    const std::size_t n = block_size_;
    const std::size_t count = blocks();
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t r = 0; r < n; ++r) {
            RowSum sum;
            if (i > 0) sum.add(&lower(i)[r * n], &x[(i - 1) * n], n);
            sum.add(&diagonal(i)[r * n], &x[i * n], n);
            if (i + 1 < count) sum.add(&upper(i)[r * n], &x[(i + 1) * n], n);
            y[i * n + r] = sum.value;
            magnitude[i * n + r] = sum.magnitude;
        }
    }
}

AlmostBlockDiagonalMatrix::AlmostBlockDiagonalMatrix(std::size_t intervals, std::size_t states, std::size_t constants,
                                                     std::vector<std::size_t> condition_nodes)
    : Matrix((intervals + 1) * states + constants),
      intervals_(intervals),
      states_(states),
      constants_(constants),
      condition_nodes_(std::move(condition_nodes)),
      values_(intervals * area() + (states + constants) * condition_width()) {}

std::size_t AlmostBlockDiagonalMatrix::condition_column(std::size_t place) const {
    for (const std::size_t node : condition_nodes_) {
        if (place < states_) return node * states_ + place;
        place -= states_;
    }
    return size() - constants_ + place;
}

std::vector<Entry> AlmostBlockDiagonalMatrix::entries() const {
    const std::size_t n = states_;
    std::vector<Entry> all;
    all.reserve(values_.size());
    const double* value = values_.data();
    for (std::size_t row = 0; row < intervals_ * n; ++row) {
        for (std::size_t j = 0; j < 2 * n; ++j) all.push_back({row, row / n * n + j, *value++});
        for (std::size_t j = size() - constants_; j < size(); ++j) all.push_back({row, j, *value++});
    }
    for (std::size_t row = intervals_ * n; row < size(); ++row) {
        for (std::size_t j = 0; j < condition_width(); ++j) all.push_back({row, condition_column(j), *value++});
    }
    return all;
}

void AlmostBlockDiagonalMatrix::multiply(std::span<const double> x, std::span<double> y,
                                         std::span<double> magnitude) const {
    const std::size_t n = states_;
    const double* constants = x.data() + size() - constants_;
    const double* value = values_.data();
    std::size_t row = 0;
    const auto finish_row = [&](RowSum sum) {
        sum.add(value, constants, constants_);
        value += constants_;
        y[row] = sum.value;
        magnitude[row++] = sum.magnitude;
    };
    for (std::size_t i = 0; i < intervals_; ++i) {
        for (std::size_t r = 0; r < n; ++r) {
            RowSum sum;
            sum.add(value, &x[i * n], 2 * n);
            value += 2 * n;
            finish_row(sum);
        }
    }
    while (row < size()) {
        RowSum sum;
        for (const std::size_t node : condition_nodes_) {
            sum.add(value, &x[node * n], n);
            value += n;
        }
        finish_row(sum);
    }
}

}  // namespace bvplab

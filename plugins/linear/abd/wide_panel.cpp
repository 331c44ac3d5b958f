// Blocked elimination (Golub and Van Loan, Matrix Computations, section 3.2): a few columns are eliminated by
// themselves, and the rest of the panel follows in one product of matrices, whose tiles stay in registers.
// Highway compiles this file once per instruction set, and picks one at run time.
#include "wide_panel.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wide_panel.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace abd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;
constexpr Tag d;
constexpr std::size_t lanes = hn::MaxLanes(d);

/// Columns that are eliminated together. More would make the product faster, and their own elimination slower.
constexpr std::size_t block_columns = 16;
/// A tile's sums, a row of the second factor and a number of the first fill 16 registers.
constexpr std::size_t tile_rows = 4;
constexpr std::size_t tile_vectors = 3;
/// A team takes the rows of a product in parts of this many, once it has so many entries that waking is worth it.
constexpr std::size_t shared_rows = 8 * tile_rows;
constexpr std::size_t least_shared_entries = 30000;

/// C -= A B for parts of one panel, where A has `depth` columns.
struct Product {
    std::size_t stride, depth;
    const double* b;

    template <std::size_t rows, std::size_t vectors, class TileTag>
    HWY_INLINE void tile(TileTag tag, const double* a, double* c, std::size_t column) const {
        constexpr std::size_t count = hn::MaxLanes(tag);
        hn::Vec<TileTag> sums[rows * vectors];
#pragma GCC unroll 12
        for (std::size_t i = 0; i < rows * vectors; ++i)
            sums[i] = hn::LoadU(tag, c + i / vectors * stride + column + i % vectors * count);
        for (std::size_t step = 0; step < depth; ++step) {
#pragma GCC unroll 12
            for (std::size_t i = 0; i < rows * vectors; ++i) {
                sums[i] = hn::NegMulAdd(hn::Set(tag, a[i / vectors * stride + step]),
                                        hn::LoadU(tag, b + step * stride + column + i % vectors * count), sums[i]);
            }
        }
#pragma GCC unroll 12
        for (std::size_t i = 0; i < rows * vectors; ++i)
            hn::StoreU(sums[i], tag, c + i / vectors * stride + column + i % vectors * count);
    }

    template <std::size_t rows>
    void subtract_from(const double* a, double* c, std::size_t columns) const {
        std::size_t column = 0;
        for (; column + tile_vectors * lanes <= columns; column += tile_vectors * lanes)
            tile<rows, tile_vectors>(d, a, c, column);
        for (; column + lanes <= columns; column += lanes) tile<rows, 1>(d, a, c, column);
        for (; column < columns; ++column) tile<rows, 1>(hn::CappedTag<double, 1>(), a, c, column);
    }
};

HWY_INLINE double dot(const double* a, const double* b, std::size_t count) {
    Vector even = hn::Zero(d);
    Vector odd = hn::Zero(d);
    std::size_t i = 0;
    for (; i + 2 * lanes <= count; i += 2 * lanes) {
        even = hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), even);
        odd = hn::MulAdd(hn::LoadU(d, a + i + lanes), hn::LoadU(d, b + i + lanes), odd);
    }
    double rest = 0;
    for (; i < count; ++i) rest += a[i] * b[i];
    return hn::GetLane(hn::SumOfLanes(d, even + odd)) + rest;
}

HWY_INLINE void subtract_multiple(double* HWY_RESTRICT to, double factor, const double* HWY_RESTRICT from,
                                  std::size_t count) {
    std::size_t i = 0;
    for (; i + lanes <= count; i += lanes)
        hn::StoreU(hn::NegMulAdd(hn::Set(d, factor), hn::LoadU(d, from + i), hn::LoadU(d, to + i)), d, to + i);
    for (; i < count; ++i) to[i] -= factor * from[i];
}

/// The first row with the largest weighted entry.
HWY_INLINE std::size_t pivot_in(const double* column, const double* weights, std::size_t first, std::size_t end) {
    std::size_t pivot = first;
    double largest = std::abs(column[first]) * weights[first];
    for (std::size_t row = first + 1; row < end; ++row) {
        const double size = std::abs(column[row]) * weights[row];
        if (HWY_LIKELY(!(size > largest))) continue;
        largest = size;
        pivot = row;
    }
    return pivot;
}

class Elimination {
public:
    Elimination(double* panel, std::size_t rows, std::size_t width, double* weights, std::uint32_t* pivots)
        : panel_(panel),
          rows_(rows),
          width_(width),
          weights_(weights),
          pivots_(pivots),
          columns_(new double[rows * block_columns]) {}

    /// Works on a copy that is stored column by column.
    bool eliminate_block(std::size_t first, std::size_t end) {
        const std::size_t count = end - first;
        for (std::size_t i = first; i < rows_; ++i) {
            for (std::size_t j = 0; j < count; ++j) column(j)[i] = row(i)[first + j];
        }
        bool is_regular = true;
        for (std::size_t step = first; step < end; ++step) {
            double* const own = column(step - first);
            const std::size_t pivot = pivot_in(own, weights_, step, rows_);
            const double size = std::abs(own[pivot]) * weights_[pivot];
            is_regular &= size > 0 && size <= std::numeric_limits<double>::max();
            pivots_[step] = static_cast<std::uint32_t>(pivot);
            if (pivot != step) exchange(step, pivot, count);
            const double reciprocal = own[step] = 1 / own[step];
            for (std::size_t i = step + 1; i < rows_; ++i) own[i] *= reciprocal;
            for (std::size_t j = step - first + 1; j < count; ++j)
                subtract_multiple(column(j) + step + 1, column(j)[step], own + step + 1, rows_ - step - 1);
        }
        for (std::size_t i = first; i < rows_; ++i) {
            for (std::size_t j = 0; j < count; ++j) row(i)[first + j] = column(j)[i];
        }
        return is_regular;
    }

    /// The columns to the right follow, as far as the pivot rows have entries.
    void update_rest(std::size_t first, std::size_t end, bvplab::Team* team) const {
        std::size_t columns = 0;
        for (std::size_t i = first; i < end; ++i) {
            std::size_t filled = width_ - end;
            while (filled > columns && row(i)[end + filled - 1] == 0) --filled;
            columns = filled;
        }
        const double* pivot_rows = row(first) + end;
        for (std::size_t i = first + 1; i < end; ++i)
            Product{width_, i - first, pivot_rows}.subtract_from<1>(row(i) + first, row(i) + end, columns);
        if (team == nullptr || (rows_ - end) * columns < least_shared_entries)
            return update_rows(first, end, columns, end, rows_);
        team->for_each((rows_ - end + shared_rows - 1) / shared_rows, [&](std::size_t part, std::size_t) HWY_ATTR {
            const std::size_t from = end + part * shared_rows;
            update_rows(first, end, columns, from, std::min(rows_, from + shared_rows));
        });
    }

private:
    void update_rows(std::size_t first, std::size_t end, std::size_t columns, std::size_t from, std::size_t to) const {
        const Product product{width_, end - first, row(first) + end};
        std::size_t i = from;
        for (; i + tile_rows <= to; i += tile_rows) {
            if (has_multipliers(i, first, end)) product.subtract_from<tile_rows>(row(i) + first, row(i) + end, columns);
        }
        for (; i < to; ++i) product.subtract_from<1>(row(i) + first, row(i) + end, columns);
    }

    [[nodiscard]] double* row(std::size_t i) const { return panel_ + i * width_; }
    [[nodiscard]] double* column(std::size_t j) const { return &columns_[j * rows_]; }

    void exchange(std::size_t step, std::size_t pivot, std::size_t count) {
        std::swap(weights_[step], weights_[pivot]);
        std::swap_ranges(row(step), row(step + 1), row(pivot));
        for (std::size_t j = 0; j < count; ++j) std::swap(column(j)[step], column(j)[pivot]);
    }

    [[nodiscard]] bool has_multipliers(std::size_t first_row, std::size_t first, std::size_t end) const {
        for (std::size_t i = first_row; i < first_row + tile_rows; ++i) {
            if (std::any_of(row(i) + first, row(i) + end, [](double value) { return value != 0; })) return true;
        }
        return false;
    }

    double* panel_;
    std::size_t rows_, width_;
    double* weights_;
    std::uint32_t* pivots_;
    std::unique_ptr<double[]> columns_;  // Not to be initialized
};

bool eliminate(double* panel, std::size_t rows, std::size_t width, std::size_t steps, double* weights,
               std::uint32_t* pivots, bvplab::Team* team) {
    Elimination elimination(panel, rows, width, weights, pivots);
    bool is_regular = true;
    for (std::size_t first = 0; first < steps; first += block_columns) {
        const std::size_t end = std::min(steps, first + block_columns);
        is_regular &= elimination.eliminate_block(first, end);
        elimination.update_rest(first, end, team);
    }
    return is_regular;
}

void follow_elimination(const double* panel, std::size_t rows, std::size_t width, std::size_t steps,
                        const std::uint32_t* pivots, double* column) {
    for (std::size_t step = 0; step < steps; ++step) std::swap(column[step], column[pivots[step]]);
    for (std::size_t row = 1; row < rows; ++row) column[row] -= dot(panel + row * width, column, std::min(row, steps));
}

void substitute_back(const double* panel, std::size_t width, std::size_t steps, double* y) {
    for (std::size_t row = steps; row-- > 0;) {
        const double* diagonal = panel + row * width + row;
        y[row] = (y[row] - dot(diagonal + 1, y + row + 1, width - row - 1)) * *diagonal;
    }
}

double largest_term(const double* row, const double* scales, std::size_t count) {
    Vector largest = hn::Set(d, std::numeric_limits<double>::min());
    std::size_t i = 0;
    for (; i + lanes <= count; i += lanes)
        largest = hn::Max(largest, hn::Abs(hn::LoadU(d, row + i)) * hn::LoadU(d, scales + i));
    double result = hn::GetLane(hn::MaxOfLanes(d, largest));
    for (; i < count; ++i) result = std::max(result, std::abs(row[i]) * scales[i]);
    return result;
}

}  // namespace

void choose(WideKernels& kernels) { kernels = {eliminate, follow_elimination, substitute_back, largest_term}; }

}  // namespace abd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace abd {

HWY_EXPORT(choose);

WideKernels wide_kernels() {
    WideKernels kernels{};
    HWY_DYNAMIC_DISPATCH(choose)(kernels);
    return kernels;
}

}  // namespace abd
#endif

// LU factorization with one matrix per lane. Highway includes this once per instruction set.
#if defined(COLLOCATION_LANE_LU) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLOCATION_LANE_LU
#undef COLLOCATION_LANE_LU
#else
#define COLLOCATION_LANE_LU
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace collocation::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;
inline constexpr Tag d;
inline constexpr std::size_t lanes = hn::MaxLanes(d);

HWY_INLINE Vector all(double value) { return hn::Set(d, value); }
HWY_INLINE Vector get(const double* array, std::size_t i) { return hn::LoadU(d, array + i * lanes); }
HWY_INLINE void put(double* array, std::size_t i, Vector value) { hn::StoreU(value, d, array + i * lanes); }

/// `size` rows of [A | right-hand sides], with `width` columns in all. A has `band` diagonals on either side of the
/// main one. Exchanges widen U to twice that, and nothing further out is touched. So without right-hand sides the rows
/// may overlap, with a `stride` of three times the band.
template <class Size, class Width>
struct LaneMatrix {
    double* HWY_RESTRICT values;
    double* HWY_RESTRICT pivots;  ///< For each step, the row that it took as its pivot, or 0 for its own.
    Size size;
    Width width, stride;
    Size band;

    [[nodiscard]] HWY_INLINE Vector at(std::size_t row, std::size_t column) const {
        return get(values, row * stride + column);
    }
    HWY_INLINE void set(std::size_t row, std::size_t column, Vector value) const {
        put(values, row * stride + column, value);
    }
    [[nodiscard]] HWY_INLINE std::size_t end_of_column(std::size_t step) const {
        return std::min<std::size_t>(size, step + band + 1);
    }
    [[nodiscard]] HWY_INLINE std::size_t end_of_row(std::size_t step) const {
        return std::min<std::size_t>(size, step + 2 * band + 1);
    }

    HWY_INLINE void clear() const {
        for (std::size_t row = 0; row < size; ++row) {
            for (std::size_t column = row - std::min<std::size_t>(row, band); column < end_of_row(row); ++column)
                set(row, column, hn::Zero(d));
            for (std::size_t column = size; column < width; ++column) set(row, column, hn::Zero(d));
        }
    }

    /// Large systems are mostly sparse, and their zeros are worth looking for.
    [[nodiscard]] HWY_INLINE bool can_skip(Vector factor) const {
        return size > 14 && hn::AllTrue(d, hn::Eq(factor, hn::Zero(d)));
    }

    /// In some columns of `array`, exchanges row `step` with the pivot row of that step, in each lane its own.
    HWY_NOINLINE void exchange(std::size_t step, double* array, std::size_t row_length, std::size_t first,
                               std::size_t end) const {
        for (std::size_t row = step + 1; row < end_of_column(step); ++row) {
            const auto is_pivot = hn::Eq(get(pivots, step), all(static_cast<double>(row)));
            if (hn::AllFalse(d, is_pivot)) continue;
            for (std::size_t column = first; column < end; ++column) {
                const Vector upper = get(array, step * row_length + column);
                const Vector lower = get(array, row * row_length + column);
                put(array, step * row_length + column, hn::IfThenElse(is_pivot, lower, upper));
                put(array, row * row_length + column, hn::IfThenElse(is_pivot, upper, lower));
            }
        }
    }

    [[nodiscard]] HWY_INLINE bool has_exchange(std::size_t step) const {
        return !hn::AllTrue(d, hn::Eq(get(pivots, step), hn::Zero(d)));
    }

    /// Threshold pivoting: the diagonal stays unless another entry is 8 times larger, so exchanges are rare.
    HWY_INLINE void choose_pivot(std::size_t step) const {
        Vector largest = all(8) * hn::Abs(at(step, step));
        Vector chosen = hn::Zero(d);
        for (std::size_t row = step + 1; row < end_of_column(step); ++row) {
            const Vector candidate = hn::Abs(at(row, step));
            chosen =
                hn::IfThenElse(hn::Gt(candidate, largest), all(static_cast<double>(static_cast<int>(row))), chosen);
            largest = hn::Max(largest, candidate);
        }
        put(pivots, step, chosen);
        if (!has_exchange(step)) return;
        exchange(step, values, stride, step, end_of_row(step));
        exchange(step, values, stride, size, width);
    }

    HWY_INLINE void subtract_row(std::size_t row, Vector factor, std::size_t other, std::size_t first,
                                 std::size_t end) const {
        for (std::size_t column = first; column < end; ++column)
            set(row, column, hn::NegMulAdd(factor, at(other, column), at(row, column)));
    }

    /// Leaves L and U in place of A, with the reciprocals of the pivots, and solves for the right-hand sides.
    HWY_INLINE void factor() const {
        for (std::size_t step = 0; step < size; ++step) {
            choose_pivot(step);
            const Vector reciprocal = all(1) / at(step, step);
            set(step, step, reciprocal);
            for (std::size_t row = step + 1; row < end_of_column(step); ++row) {
                const Vector multiplier = at(row, step) * reciprocal;
                set(row, step, multiplier);
                if (can_skip(multiplier)) continue;
                subtract_row(row, multiplier, step, step + 1, end_of_row(step));
                subtract_row(row, multiplier, step, size, width);
            }
        }
        for (std::size_t row = size; width > size && row-- > 0;) {
            for (std::size_t later = row + 1; later < end_of_row(row); ++later) {
                if (!can_skip(at(row, later))) subtract_row(row, at(row, later), later, size, width);
            }
            for (std::size_t column = size; column < width; ++column) set(row, column, at(row, column) * at(row, row));
        }
    }

    HWY_INLINE void solve(double* HWY_RESTRICT x) const {
        for (std::size_t step = 0; step < size; ++step) {
            if (has_exchange(step)) exchange(step, x, 1, 0, 1);
            const Vector known = get(x, step);
            for (std::size_t row = step + 1; row < end_of_column(step); ++row)
                put(x, row, hn::NegMulAdd(at(row, step), known, get(x, row)));
        }
        for (std::size_t row = size; row-- > 0;) {
            Vector sum = get(x, row);
            for (std::size_t column = end_of_row(row) - 1; column > row; --column)
                sum = hn::NegMulAdd(at(row, column), get(x, column), sum);
            put(x, row, sum * at(row, row));
        }
    }

    /// The same for a row of `count` right-hand sides, which are zero above the row `first`.
    template <std::size_t count>
    HWY_INLINE void solve_several(double* HWY_RESTRICT x, std::size_t first) const {
        Vector held[count];
        for (std::size_t step = first - std::min<std::size_t>(first, band); step < size; ++step) {
            if (has_exchange(step)) exchange(step, x, count, 0, count);
            for (std::size_t i = 0; i < count; ++i) held[i] = get(x, step * count + i);
            for (std::size_t row = step + 1; row < end_of_column(step); ++row) {
                const Vector factor = at(row, step);
                if (can_skip(factor)) continue;
                for (std::size_t i = 0; i < count; ++i)
                    put(x, row * count + i, hn::NegMulAdd(factor, held[i], get(x, row * count + i)));
            }
        }
        for (std::size_t row = size; row-- > 0;) {
            for (std::size_t i = 0; i < count; ++i) held[i] = get(x, row * count + i);
            for (std::size_t column = end_of_row(row) - 1; column > row; --column) {
                const Vector factor = at(row, column);
                if (can_skip(factor)) continue;
                for (std::size_t i = 0; i < count; ++i)
                    held[i] = hn::NegMulAdd(factor, get(x, column * count + i), held[i]);
            }
            for (std::size_t i = 0; i < count; ++i) put(x, row * count + i, held[i] * at(row, row));
        }
    }
};

}  // namespace collocation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

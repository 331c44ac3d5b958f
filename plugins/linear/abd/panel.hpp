#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

/// Elimination in a few rows. With sizes that the compiler knows, the loops unroll and the rows stay in registers,
/// if no row is addressed by a computed index.
namespace abd {

/// Calls action(pivot), unless that is `step`.
template <bool in_registers, class Action>
[[gnu::always_inline]] inline void with_pivot_row(std::size_t step, std::size_t pivot, std::size_t rows,
                                                  const Action& action) {
    if constexpr (in_registers) {
#pragma GCC unroll 8
        for (std::size_t row = step + 1; row < rows; ++row) {
            if (row == pivot) action(row);
        }
    } else if (pivot != step) {
        action(pivot);
    }
}

[[gnu::always_inline]] inline void subtract_row(double* __restrict row, double multiplier,
                                                const double* __restrict other, std::size_t first, std::size_t end) {
    for (std::size_t column = first; column < end; ++column) row[column] -= multiplier * other[column];
}

/// Eliminates the first `steps` columns of `rows` x `width` numbers, and leaves the pivots' reciprocals.
/// False if a pivot is zero or not finite.
template <bool in_registers>
[[gnu::always_inline]] inline bool eliminate(double* panel, std::size_t rows, std::size_t width, std::size_t steps,
                                             double* weights, std::uint32_t* pivots) {
    bool is_regular = true;
#pragma GCC unroll 8
    for (std::size_t step = 0; step < steps; ++step) {
        std::size_t pivot = step;
        double largest = std::abs(panel[step * width + step]) * weights[step];
        for (std::size_t row = step + 1; row < rows; ++row) {
            const double size = std::abs(panel[row * width + step]) * weights[row];
            pivot = size > largest ? row : pivot;
            largest = std::max(largest, size);
        }
        pivots[step] = static_cast<std::uint32_t>(pivot);
        is_regular &= largest > 0 && largest <= std::numeric_limits<double>::max();
        with_pivot_row<in_registers>(step, pivot, rows, [&](std::size_t row) {
            std::swap(weights[row], weights[step]);
            for (std::size_t column = 0; column < width; ++column)
                std::swap(panel[row * width + column], panel[step * width + column]);
        });
        const double reciprocal = panel[step * width + step] = 1 / panel[step * width + step];
        for (std::size_t row = step + 1; row < rows; ++row) {
            const double multiplier = panel[row * width + step] *= reciprocal;
            if (width > 8 && multiplier == 0) continue;
            subtract_row(panel + row * width, multiplier, panel + step * width, step + 1, width);
        }
    }
    return is_regular;
}

/// Does to a right-hand side what eliminate() did to the rows.
template <bool in_registers>
[[gnu::always_inline]] inline void follow_elimination(const double* panel, std::size_t rows, std::size_t width,
                                                      std::size_t steps, const std::uint32_t* pivots, double* column) {
#pragma GCC unroll 8
    for (std::size_t step = 0; step < steps; ++step) {
        with_pivot_row<in_registers>(step, pivots[step], rows,
                                     [&](std::size_t row) { std::swap(column[row], column[step]); });
    }
    const auto reduce = [&](std::size_t row, std::size_t count) {
        double value = column[row];
        for (std::size_t step = 0; step < count; ++step) value -= panel[row * width + step] * column[step];
        column[row] = value;
    };
#pragma GCC unroll 8
    for (std::size_t row = 1; row < steps; ++row) reduce(row, row);
    for (std::size_t row = steps; row < rows; ++row) reduce(row, steps);
}

/// Replaces the first `steps` of the `width` numbers of `y` by the solution, given the rest.
[[gnu::always_inline]] inline void substitute_back(const double* __restrict panel, std::size_t width, std::size_t steps,
                                                   double* y) {
#pragma GCC unroll 8
    for (std::size_t done = 0; done < steps; ++done) {
        const std::size_t row = steps - 1 - done;
        double value = y[row];
        for (std::size_t column = width - 1; column > row; --column) value -= panel[row * width + column] * y[column];
        y[row] = value * panel[row * width + row];
    }
}

}  // namespace abd

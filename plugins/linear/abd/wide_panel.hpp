#pragma once

#include <bvplab/team.hpp>

#include <cstddef>
#include <cstdint>

/// The functions of panel.hpp for rows that fill several vectors. They leave the same factors, but for rounding.
namespace abd {

struct WideKernels {
    bool (*eliminate)(double* panel, std::size_t rows, std::size_t width, std::size_t steps, double* weights,
                      std::uint32_t* pivots, bvplab::Team* team);
    void (*follow_elimination)(const double* panel, std::size_t rows, std::size_t width, std::size_t steps,
                               const std::uint32_t* pivots, double* column);
    void (*substitute_back)(const double* panel, std::size_t width, std::size_t steps, double* y);
    double (*largest_term)(const double* row, const double* scales, std::size_t count);
};

/// From this many unknowns per node they are the faster.
inline constexpr std::size_t least_wide_size = 12;

/// For the best instruction set that the processor has.
WideKernels wide_kernels();

}  // namespace abd

#pragma once

#include "drivers/run.hpp"

namespace bvplab {

/// Where on its mesh the error of a solution arises.
struct LocalErrors {
    std::vector<double> ratios;  ///< Per interval, over the error allowed.
    int power = 1;               ///< Of the width, with which a ratio falls.
    bool is_own = false;         ///< From the discretization. If not, only their shape can be trusted.

    [[nodiscard]] double worst() const;
    [[nodiscard]] std::size_t worst_interval() const;
};

/// The discretization's own estimate if it has one; else that of interpolation at its order.
LocalErrors local_errors(const Run& run, const Solution& solution, std::span<const double> allowed);

}  // namespace bvplab

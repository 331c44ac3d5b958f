#pragma once

#include "discrete/run.hpp"

namespace bvplab {

/// A ratio of errors is cut off here, where it still fits a float.
inline constexpr double largest_error_ratio = 1e30;

/// Where on its mesh the error of a solution arises.
struct LocalErrors {
    /// An interval at a singular point. Its error falls only with the given power of its width.
    struct RoughInterval {
        std::size_t interval;
        double x;
        double power;
    };

    std::vector<double> ratios{};  ///< Per interval, over the error allowed.
    int power = 1;                 ///< Of the width, with which a ratio falls.
    bool is_own = false;           ///< From the discretization. If not, only their shape can be trusted.
    std::vector<RoughInterval> rough{};
    /// The part of the error at singular points that a second solve would miss too, over the error allowed.
    double unseen = 0;

    [[nodiscard]] double worst() const { return ratios[worst_interval()]; }
    [[nodiscard]] std::size_t worst_interval() const;
    /// Takes the larger error in each interval. `other` belongs to the same mesh.
    void include(const LocalErrors& other);
};

/// The discretization's own estimate if it has one, else that of interpolation at its order; and at singular points
/// the part of a power of the distance that no polynomial follows.
LocalErrors local_errors(const Run& run, const Problem& problem, const Solution& solution, const PerQuantity& allowed);

/// The error of a state z0 + C t^power on an interval that ends at t = 0, as a multiple of the change of the computed
/// state across it. `gap` is MethodTraits::gap_at_nodes().
double missed_share(double power, double gap);

}  // namespace bvplab

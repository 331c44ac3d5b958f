#pragma once

#include <bvplab/solution.hpp>

#include <boost/container/small_vector.hpp>

namespace bvplab {

/// One number per quantity.
struct PerQuantity : boost::container::small_vector<double, 12> {
    PerQuantity() = default;
    explicit PerQuantity(const Problem& problem) : small_vector(problem.quantity_count()) {}

    // Boost's iterators do not declare themselves contiguous.
    operator std::span<double>() { return {data(), size()}; }
    operator std::span<const double>() const { return {data(), size()}; }
};

/// The largest magnitude of each quantity at the nodes and on average over an interval: never too large.
PerQuantity magnitudes(const Problem& problem, const Solution& solution);

/// What each quantity's magnitude would be if it were like the others: a derivative like its function over the
/// length of the interval, and a function like the largest function. All are positive.
PerQuantity borrowed_scales(const Problem& problem, const PerQuantity& sizes);

/// The magnitudes, with borrowed scales in place of those that are zero or nearly so.
PerQuantity typical_scales(const Problem& problem, const PerQuantity& sizes);

/// The magnitudes, but no less than a hundredth of the borrowed scales: a quantity that is a small difference of the
/// others is sensitive without the solution as a whole being so.
PerQuantity scales_of_the_whole(const Problem& problem, const PerQuantity& sizes);

/// Whether a quantity is so much smaller than the others that rounding might be all there is to it.
bool may_be_lost(const Problem& problem, const PerQuantity& sizes, double tolerance);

/// What errors are measured against: each magnitude, raised for a quantity that is lost in the `noise` which the
/// rounding of the others leaves in it. `noise` may be empty.
PerQuantity error_scales(const Problem& problem, const PerQuantity& sizes, const PerQuantity& noise, double tolerance);

/// The largest of values / scales, or infinity if one is not finite.
double largest_ratio(const PerQuantity& values, const PerQuantity& scales);

struct Difference {
    PerQuantity largest;
    PerQuantity where;
};

/// Compares two solutions between the nodes too. The mesh of `finer` is that of `other`, or refines it.
Difference difference(const Problem& problem, const Solution& finer, const Solution& other);

}  // namespace bvplab

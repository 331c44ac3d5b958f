#pragma once

#include "core/per_quantity.hpp"
#include "transforms/cut.hpp"

#include <bvplab/solution.hpp>

/// Beyond its mesh a function goes on as its Taylor polynomial of some degree: 0 if it has a limit, and 1 if its slope
/// has.
namespace bvplab {

/// For each end and function. Empty at a finite end.
using Degrees = std::array<std::vector<std::size_t>, 2>;

Solution with_tails(const Problem& problem, Solution solution, const Degrees& degrees);

/// How far a solution, with the tails that fit best, is from another whose ends lie further out.
struct Settling {
    double change = 0;  ///< Relative to each quantity's size up to the place in question.
    std::size_t worst_quantity = 0;
    Degrees degrees{};
};

struct SettlingMeasure {
    std::array<bool, 2> is_infinite;
    Ends core;                 ///< A function's size is at least what it reaches between these.
    PerQuantity least_scales;  ///< For quantities that are zero. May be empty.
    double tolerance;          ///< A lower degree is preferred as long as it meets this.
};

Settling compare_far_out(const Problem& problem, const Solution& nearer, const Solution& further,
                         const SettlingMeasure& measure);

/// With tails, and without the outer intervals on which those are as good.
Solution up_to_where_it_settles(const Problem& problem, const Solution& solution, const Degrees& degrees,
                                const SettlingMeasure& measure);

}  // namespace bvplab

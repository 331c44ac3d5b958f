#pragma once

#include <bvplab/problem.hpp>

/// Places among the `values` of Problem::conditions(), for those who write conditions. analysis/conditions.hpp reads
/// them.
namespace bvplab {

inline std::size_t input_of_unknown(const Problem& problem, std::size_t unknown) {
    return problem.condition_input_count() - problem.shape().unknowns.size() + unknown;
}

inline std::size_t first_input_at_right_end(const Problem& problem) {
    return input_of_unknown(problem, 0) - problem.state_count();
}

}  // namespace bvplab

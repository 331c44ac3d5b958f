#pragma once

#include "trajectory.hpp"

namespace shooting {

/// Its unknowns are the initial values that the linear conditions at the left end leave open, and the constants.
std::unique_ptr<bvplab::DiscreteSystem> single_shooting(const bvplab::Problem& problem, const bvplab::Mesh& mesh,
                                                        Method method, const bvplab::Hints& hints);

/// Its unknowns are the states at the ends of segments that hold equally many intervals, and the constants.
std::unique_ptr<bvplab::DiscreteSystem> multiple_shooting(const bvplab::Problem& problem, const bvplab::Mesh& mesh,
                                                          Method method, const bvplab::Hints& hints,
                                                          std::size_t segments);

}  // namespace shooting

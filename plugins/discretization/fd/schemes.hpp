#pragma once

#include <bvplab/discretization.hpp>

namespace fd {

/// Whether all equations have order 2 and no singular end, with no unknowns and half the conditions at each end.
bool fits_three_points(const bvplab::Problem& problem);

std::unique_ptr<bvplab::DiscreteSystem> three_point_system(const bvplab::Problem& problem, const bvplab::Mesh& mesh,
                                                           bool one_sided);
std::unique_ptr<bvplab::DiscreteSystem> box_system(const bvplab::Problem& problem, const bvplab::Mesh& mesh);

}  // namespace fd

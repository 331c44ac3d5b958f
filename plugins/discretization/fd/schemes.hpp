#pragma once

#include "convection.hpp"

#include <bvplab/discretization.hpp>

namespace fd {

struct ThreePointRule {
    bool is_one_sided = false;
    Convection convection = Convection::central;
    /// The solution is the broken line through the nodes, and not a cubic through four of them.
    bool is_broken_line = false;
    /// A central slope is (u[i+1] - u[i-1]) / (h- + h+), and not that of the parabola through the three nodes. It is
    /// less accurate where the widths jump, but stays stable there under convection.
    bool has_plain_quotient = false;
};

/// Whether all equations have order 2 and no singular end, with no unknowns and half the conditions at each end.
bool fits_three_points(const bvplab::Problem& problem);

std::unique_ptr<bvplab::DiscreteSystem> three_point_system(const bvplab::Problem& problem, const bvplab::Mesh& mesh,
                                                           const ThreePointRule& rule);
std::unique_ptr<bvplab::DiscreteSystem> box_system(const bvplab::Problem& problem, const bvplab::Mesh& mesh);

}  // namespace fd

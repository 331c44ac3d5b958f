#pragma once

#include <bvplab/problem.hpp>

namespace layer_adapted {

/// A layer decays as exp(-distance / width) from its end. Infinity where the equations allow for none.
struct Widths {
    double left, right;
};

/// From the eigenvalues of the Jacobian, along the problem's guess or else along zero.
Widths layer_widths(const bvplab::Problem& problem);

}  // namespace layer_adapted

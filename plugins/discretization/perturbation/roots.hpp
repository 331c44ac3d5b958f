#pragma once

#include "propagation.hpp"

namespace perturbation {

/// The lowest `count` eigenvalues of a path, to well within the tolerance. `near` has approximations to them, or is
/// empty. Each round takes one shot for each eigenvalue that is still open. Throws a Refusal.
std::vector<double> roots_of(const Path& path, std::size_t count, double tolerance, std::span<const double> near);

}  // namespace perturbation

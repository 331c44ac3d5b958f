#pragma once

#include "conformance/suite.hpp"

namespace harness {

/// Whether a system's linearize() agrees with its residual().
Fault jacobian_fault(bvplab::DiscreteSystem& system, const bvplab::Registry& registry);

}  // namespace harness

#pragma once

#include "conformance/trials.hpp"

namespace harness {

/// What a discretization must show on one kind of mesh.
struct OrderDemand {
    std::string mesh{};  ///< A family, or empty for equal intervals.
    int may_lose = 0;    ///< So many orders, but it must keep the first.
    int at_most = 1000;
    bool is_in_layer = false;  ///< Only the nodes count, at the order between them.
};

/// Solves the trial on meshes that double. A method that refuses the family passes.
Fault order_fault(const Candidate& candidate, const Trial& trial, const OrderDemand& demand);

}  // namespace harness

#pragma once

#include <bvplab/problem.hpp>

#include <memory>

namespace collocation {

/// The same problem with one first-order equation per state. It refers to `problem`.
std::unique_ptr<bvplab::Problem> first_order_form(const bvplab::Problem& problem);

}  // namespace collocation

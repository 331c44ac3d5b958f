#pragma once

#include "tableau.hpp"

#include <bvplab/discretization.hpp>

namespace collocation {

/// Gauss points take the equations as they stand. Lobatto points take their first-order form, as bvp4c does.
std::unique_ptr<bvplab::DiscreteSystem> make_system(const bvplab::Problem& problem, const bvplab::Mesh& mesh,
                                                    Scheme scheme, std::size_t k, const bvplab::Hints& hints);

}  // namespace collocation

#pragma once

#include <bvplab/problem.hpp>

#include <optional>
#include <string>

namespace bvplab {

/// What is wrong with nodes that a plugin or a user has given for a problem, if anything.
BVPLAB_API std::optional<std::string> fault_of_nodes(const Problem& problem, std::span<const double> nodes);

}  // namespace bvplab

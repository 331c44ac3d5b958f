#pragma once

#include "graph/graph.hpp"

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bvplab {

struct Builtin {
    std::string_view name;
    std::size_t least_arguments;
    std::size_t most_arguments;
    /// nullptr for those such as `if` and `integral`, whose arguments are not plain values.
    NodeId (*build)(Graph& graph, std::span<const NodeId> arguments);
};

/// The name, which nobody can type, of the call that other systems write as subs(e, x, point).
inline constexpr std::string_view value_at_call = "a value at a point";

/// nullptr if there is no built-in function of that name.
const Builtin* find_builtin(std::string_view name);
std::vector<std::string> builtin_names();

}  // namespace bvplab

#pragma once

#include "study/plan.hpp"

#include <bvplab/internal/methods.hpp>

namespace harness {

/// A method, and what its plugin says of it: a discretization's order, or 1 if a solver uses a linear one.
struct Method {
    std::string name;
    int fact = 1;
    bool is_for_eigenproblems = false;  ///< Nobody chose it, and it solves nothing else.
};

/// Those chosen, or else all variants of all plugins. A plugin's code runs only in a worker. Throws
/// bvplab::InputError for a choice that suits none of the plan's subjects.
std::vector<Method> methods_of(std::vector<MethodChoice> chosen, bvplab::PluginKind kind, const Plan& plan,
                               const bvplab::Registry& registry);

}  // namespace harness

#pragma once

#include <bvplab/problem.hpp>

#include <functional>

namespace bvplab {

/// A family whose members share their equations, so that making one costs next to nothing.
struct SharedEquations {
    /// Its last unknown is the parameter, and its last condition a stand-in.
    std::unique_ptr<Problem> freed;
    /// A member. The others have its interval and its features, and are linear where it is.
    std::unique_ptr<Problem> typical;
    std::string parameter;
    /// Makes a member in full, for what is seldom asked of it.
    std::function<std::unique_ptr<Problem>(double)> make;
};

BVPLAB_API std::function<std::unique_ptr<Problem>(double)> family_of(SharedEquations shared);

}  // namespace bvplab

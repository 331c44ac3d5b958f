#pragma once

#include <bvplab/outcome.hpp>

/// The wording of the two verdicts on a problem. Each needs evidence that does not depend on one mesh or method.
namespace bvplab {

inline Outcome not_unique(const std::string& evidence) {
    return {Status::singular, "the problem has no unique solution, or is too near one that has none: " + evidence +
                                  ". Check that the conditions are independent and fix the level of each function, "
                                  "and that no parameter is at a resonance"};
}

inline Outcome no_solution(const std::string& evidence) {
    return {Status::no_solution, "there seems to be no solution. " + evidence};
}

}  // namespace bvplab

#pragma once

#include "meshing/attempt.hpp"

namespace bvplab {

/// Throws InputError for an eigenproblem.
void refuse_eigenproblem(const Problem& problem);
/// Throws InputError if the family has no member at this value, or that is an eigenproblem.
std::unique_ptr<Problem> member_of(const Family& family, double value);

/// Solves family(from) from any start, follows that solution, and solves `target`, which is family(to), from its end.
Attempt continue_to(Run& run, const Family& family, const Problem& target, double from, double to);

}  // namespace bvplab

#pragma once

#include <bvplab/internal/array_problem.hpp>

/// Derivatives of a function that gives only values, by two forward differences. The short step is right for any smooth
/// function, to about half the digits. The long one gives all digits where the function is linear in that input.
namespace bvplab {

struct StepPair {
    double near, far;
};

/// For one value of an input that ranges from `least` to `most` over all points. The steps lead into that range.
StepPair steps_for(double value, double least, double most);

/// The far quotient, if it differs from the near one by no more than the rounding of that.
double better_quotient(double near, double far, double rounding);

/// The values `f` and their Jacobian, laid out as in ArraySystem. All changes of y share as few calls as fit the cache.
void difference(const decltype(ArraySystem::equations)& function, ArraySystem::In x, ArraySystem::In y,
                ArraySystem::In p, ArraySystem::Out f, ArraySystem::Out jacobian);

}  // namespace bvplab

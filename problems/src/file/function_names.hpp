#pragma once

#include "file/source.hpp"

namespace bvplab {

/// The names that the equations differentiate and the file does not define, in order of appearance.
std::vector<std::string> function_names(const Source& source);

/// The names in an expression, with repeats, from left to right.
std::vector<const Syntax*> names_in(const Syntax& syntax);

}  // namespace bvplab

#pragma once

#include "file/model.hpp"

namespace bvplab {

/// The functions that are differentiated, and then the algebraic ones.
std::vector<std::string> own_functions(const Source& source);

/// What makes a problem the member of a family. It gets no formulas among its notes.
struct Variation {
    std::optional<Parameter> changed{};
    std::function<void(Model&)> inspect{};  ///< Is called before the model is compiled.
};

std::unique_ptr<Problem> problem_of(const Source& source, const std::optional<Variation>& variation = {});

}  // namespace bvplab

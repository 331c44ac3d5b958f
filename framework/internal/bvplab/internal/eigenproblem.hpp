#pragma once

#include <bvplab/problem.hpp>

#include <optional>

namespace bvplab {

/// What keeps a problem from being linear, homogeneous, and affine in the power of its eigenvalue.
struct FormFault {
    bool is_in_condition = false;
    std::size_t index = 0;  ///< Of the condition, or of the function whose equation it is.
    std::string text{};     ///< What is wrong and what to do, as a sentence without its subject.
};

BVPLAB_API std::optional<FormFault> find_form_fault(const Problem& eigenproblem);

}  // namespace bvplab

#pragma once

#include <bvplab/export.hpp>

#include <stdexcept>
#include <string>

namespace bvplab {

/// How a computation ended. Later releases may add kinds of failure, so test for `solved`.
enum class Status {
    solved,
    not_applicable,     ///< The method cannot take this problem or matrix.
    not_converged,      ///< An iteration stopped short of its goal.
    not_finite,         ///< The equations overflowed or left their domain.
    singular,           ///< A singular matrix, or a problem without a unique solution.
    no_solution,        ///< The branch of solutions ends before it reaches the problem.
    tolerance_not_met,  ///< Rounding or the mesh limit stands in the way.
};

/// Numerical trouble is returned as an Outcome. Bad input and misuse throw.
struct Outcome {
    Status status = Status::not_converged;
    std::string message{};  ///< What happened, with numbers, and what to try. May be empty when solved.

    [[nodiscard]] static Outcome success() { return {Status::solved, {}}; }
    [[nodiscard]] bool solved() const { return status == Status::solved; }
};

/// A mistake in what a user wrote: a problem, a method's name or an option. what() names the cause.
class BVPLAB_API InputError : public std::invalid_argument {
public:
    explicit InputError(const std::string& message);
};

}  // namespace bvplab

#pragma once

#include <bvplab/matrix.hpp>
#include <bvplab/outcome.hpp>
#include <bvplab/team.hpp>

#include <optional>
#include <span>
#include <string>

namespace bvplab {

/// Solves A x = b for the matrices that a Discretization produces: factor once, solve often.
/// One thread uses an instance at a time; separate instances share nothing.
class BVPLAB_API LinearSolver {
public:
    virtual ~LinearSolver();

    /// Why this solver cannot take matrices of this structure, or nothing if it can.
    /// The values of `a` are not yet set.
    [[nodiscard]] virtual std::optional<std::string> why_not(const Matrix& a) const;

    /// Factors or otherwise prepares `a`, which stays alive and unchanged until the last solve().
    /// Later calls may bring matrices of other sizes. Returns Status::singular for a zero pivot.
    [[nodiscard]] virtual Outcome prepare(const Matrix& a) = 0;

    /// Requires a successful prepare(). `b` and `x` have a.size() entries and do not overlap; what `x` holds on
    /// entry means nothing. Success promises about 6 correct digits or more, as far as the conditioning allows:
    /// the caller refines. After a failure `x` is unspecified.
    [[nodiscard]] virtual Outcome solve(std::span<const double> b, std::span<double> x) = 0;

    /// For a solver that iterates. The default is 0.
    [[nodiscard]] virtual std::size_t iterations_of_last_solve() const;

    /// Called before prepare() if the caller allows several threads. The team outlives the solver.
    virtual void work_with_team(Team& team);
};

}  // namespace bvplab

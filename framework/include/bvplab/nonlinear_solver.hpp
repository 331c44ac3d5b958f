#pragma once

#include <bvplab/discretization.hpp>

#include <optional>
#include <span>
#include <string>

namespace bvplab {

/// A DiscreteSystem together with the chosen LinearSolver, a goal, and a norm that does not depend on units.
/// The framework implements it, and counts the work. All vectors have system().size() entries.
class BVPLAB_API NonlinearTask {
public:
    virtual ~NonlinearTask();

    [[nodiscard]] virtual DiscreteSystem& system() = 0;
    /// Whether the residual is affine in u, so that one linearization serves throughout.
    [[nodiscard]] virtual bool is_linear() const = 0;
    /// The goal: u is within this of the root, as norm() measures.
    [[nodiscard]] virtual double tolerance() const = 0;
    /// True when the framework has a better start to fall back on: give up early rather than creep on.
    [[nodiscard]] virtual bool is_tentative() const = 0;

    /// False if `r` is not finite.
    [[nodiscard]] virtual bool residual(std::span<const double> u, std::span<double> r) = 0;
    /// Computes the residual and the Jacobian J at `u`, and has the linear solver prepare J.
    [[nodiscard]] virtual Outcome linearize(std::span<const double> u, std::span<double> r) = 0;
    /// Solves J x = r with the linear solver. Newton's next iterate is u - x.
    [[nodiscard]] virtual Outcome solve(std::span<const double> r, std::span<double> x) = 0;

    /// Sets the norm's scales from an iterate and, unless it is empty, the correction about to be made to it.
    virtual void rescale(std::span<const double> u, std::span<const double> correction) = 0;
    /// The largest change that `v` makes in any quantity, relative to that quantity's scale.
    [[nodiscard]] virtual double norm(std::span<const double> v) = 0;
    /// The scale of one entry of u.
    [[nodiscard]] virtual double scale(std::size_t entry) const = 0;

    /// Whether `correction`, which solve() made from the residual at `u`, is within tolerance() or is no more than
    /// rounding explains. If so it is subtracted from `u`, and the solver should return success.
    /// To be sure of that the framework may linearize at `u`; later calls of solve() then use that Jacobian.
    [[nodiscard]] virtual bool finish(std::span<double> u, std::span<const double> correction) = 0;

    /// Counts an iteration and shows it to the observer. `change` is the norm of the correction, or NaN.
    virtual void report(std::span<const double> u, double change, double damping) = 0;
};

/// Drives a DiscreteSystem to zero. One thread uses an instance at a time, for one task after another.
class BVPLAB_API NonlinearSolver {
public:
    virtual ~NonlinearSolver();

    /// Why this solver cannot take such a system, or nothing if it can.
    [[nodiscard]] virtual std::optional<std::string> why_not(const DiscreteSystem& system) const;
    /// False if solve() never calls NonlinearTask::linearize().
    [[nodiscard]] virtual bool uses_linear_solver() const;

    /// Improves `u` from its starting value. A success that did not come from NonlinearTask::finish() is checked by
    /// the framework. After a failure `u` is the last iterate.
    [[nodiscard]] virtual Outcome solve(NonlinearTask& task, std::span<double> u) = 0;
};

}  // namespace bvplab

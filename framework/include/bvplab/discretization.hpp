#pragma once

#include <bvplab/linear_solver.hpp>
#include <bvplab/solution.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace bvplab {

/// The algebraic equations r(u) = 0 that stand for a problem on a mesh. One thread uses an instance at a time.
///
/// Four members are required. With depends_on() as well, the Jacobian costs a few residuals; a system that knows
/// its Jacobian overrides matrix() and linearize() instead. Vectors have size() entries.
class BVPLAB_API DiscreteSystem {
public:
    DiscreteSystem();
    virtual ~DiscreteSystem();

    [[nodiscard]] virtual std::size_t size() const = 0;
    /// Writes the vector that best represents `guess`, which may have any mesh on the same interval.
    virtual void start(const Solution& guess, std::span<double> u) = 0;
    /// Where the equations cannot be evaluated, `r` takes NaN or infinity.
    virtual void residual(std::span<const double> u, std::span<double> r) = 0;
    /// The continuous solution that `u` stands for. Its mesh is the system's, or a refinement of it; with
    /// Discretization::own_nodes(), any that has the same breaks. Errors "at the nodes" are measured on it.
    [[nodiscard]] virtual Solution solution(std::span<const double> u) = 0;

    /// The entries of u that one row of the residual reads. The default is all of them.
    [[nodiscard]] virtual std::vector<std::size_t> depends_on(std::size_t row) const;
    /// The quantity (see Problem) in whose units an entry of u is. The default, 0, suits a single function.
    [[nodiscard]] virtual std::size_t quantity(std::size_t entry) const;

    /// The matrix that linearize() fills, the same object at every call. It may be smaller than size(): then it
    /// belongs to the leading entries of u and r, and solve() eliminates the others.
    [[nodiscard]] virtual Matrix& matrix();
    /// Computes the residual and the Jacobian at `u`. The default takes central differences, perturbing together
    /// the entries that share no row (Curtis, Powell and Reid, 1974).
    virtual void linearize(std::span<const double> u, std::span<double> r);
    /// Solves J x = r for the last linearization, given a `linear` that has prepared matrix().
    [[nodiscard]] virtual Outcome solve(LinearSolver& linear, std::span<const double> r, std::span<double> x);

    /// For each quantity, the largest magnitude that `v` gives it. The default goes by quantity().
    virtual void measure(std::span<const double> v, std::span<double> largest) const;

    /// For solvers that sweep node by node: the residual of one row, and its derivative by the entry of u with the
    /// same index, at a cost that does not grow with the mesh. The default is that the system has no such rows.
    struct NodeEquation {
        double residual = 0;
        double derivative = 0;
    };
    [[nodiscard]] virtual bool has_node_equations() const;
    [[nodiscard]] virtual NodeEquation node_equation(std::size_t row, std::span<const double> u);

    /// Optional, if solve() eliminates entries: numbers whose product is the determinant of those entries' equations in
    /// the last linearization. A sweep needs them where that determinant may vanish. The default is none.
    [[nodiscard]] virtual std::vector<double> eliminated_pivots() const;

private:
    class Differences;
    std::unique_ptr<Differences> differences_;
};

/// The powers of the mesh width with which the error of the functions falls, on smooth problems.
struct Order {
    int at_nodes = 1;
    int between_nodes = 1;
};

/// What a discretization may declare of its convergence beyond its Order.
struct Rates {
    /// The order of the error in the derivatives among the states, if it is below Order::between_nodes. Else 0.
    int derivative_order = 0;
    /// The error on N intervals falls as N^-order (ln N)^logarithm_power.
    int logarithm_power = 0;
    /// N stands for a degree, and the error falls faster than any power of it. The Order then means nothing.
    bool is_exponential = false;
    /// On a Shishkin mesh the error at the nodes keeps the order between them, but for the mesh's logarithm, however
    /// thin a convection layer is. Only "plugin check" reads this.
    bool is_uniform = false;
};

/// What the framework knows of the solution that it is about to ask for.
struct Hints {
    std::span<const double> scales{};  ///< A typical magnitude of each quantity, all positive.
    double tolerance = 0;              ///< The accuracy sought, or 0 when the mesh must be taken as it is.
    /// The singular points whose states do not fix the solution beside them, as at 0 for y'' = 2 y / x^2, where x^2
    /// vanishes with its slope. A method that steps across an interval from one node may need care there.
    std::span<const double> degenerate_points{};
    Team* team = nullptr;  ///< Set if the caller allows several threads. It outlives the system.
};

/// Turns a problem and a mesh into a DiscreteSystem. Error control, mesh adaptation, continuation and eigenvalues
/// come from the framework. An instance serves one solve, in one thread.
class BVPLAB_API Discretization {
public:
    virtual ~Discretization();

    /// Called first. `tolerance` is 0 when the mesh is fixed.
    virtual void configure(const Problem& problem, double tolerance);
    /// Why this method cannot take the problem, or nothing if it can.
    [[nodiscard]] virtual std::optional<std::string> why_not(const Problem& problem) const;
    [[nodiscard]] virtual Order order() const = 0;
    /// What configure() chose, in a few words.
    [[nodiscard]] virtual std::string description() const;

    /// `problem` outlives the system. It is the configured problem, or a relative with the same functions and
    /// condition points: eased, linearized, or with its eigenvalue held fixed. `mesh` holds its breakpoints.
    [[nodiscard]] virtual std::unique_ptr<DiscreteSystem> discretize(const Problem& problem, const Mesh& mesh,
                                                                     const Hints& hints) const = 0;

    /// True if the formulas hold for equal intervals only. The framework then refines the whole mesh at once.
    [[nodiscard]] virtual bool needs_uniform_mesh() const;

    /// A configured method of another order. The difference between the two on one mesh then serves as the error
    /// estimate. Without one (the default) the framework solves again on the halved mesh.
    [[nodiscard]] virtual std::unique_ptr<Discretization> companion() const;

    /// Judges a solution of one of its systems, from that solution alone.
    /// Writes the error that arises in each interval, as the largest ratio over the states to `allowed[state]`, and
    /// returns the power of the width with which it falls. With 0 (the default) the framework goes by the
    /// differences between the series of neighbouring intervals.
    virtual int local_errors(const Solution& solution, std::span<const double> allowed, std::span<double> errors) const;

    [[nodiscard]] virtual Rates declared_rates() const;

    /// The nodes of a method that places them itself, from problem.left() to problem.right(). discretize() gets them
    /// in place of so many equal intervals. It may also get them with each interval bisected, or a few equal intervals
    /// for a first look. The default is none.
    [[nodiscard]] virtual std::vector<double> own_nodes(const Problem& problem, std::size_t intervals) const;
};

}  // namespace bvplab

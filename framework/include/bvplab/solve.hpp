#pragma once

#include <bvplab/discretization.hpp>

#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <vector>

namespace bvplab {

class Registry;

/// A step of a solve. An iteration has `iterate`; any other step has `note`.
struct Progress {
    std::string note{};
    std::size_t iteration = 0;          ///< Counts from 1 on each mesh.
    double change = 0;                  ///< The relative size of the correction, or NaN if there is none.
    double damping = 1;                 ///< The share of the correction that was taken.
    const Solution* iterate = nullptr;  ///< Valid during the call only.
};

/// Something that is computed from a solution, to the same tolerance.
struct Output {
    enum class Kind { number, function, algebraic_function };

    std::string name;
    Kind kind = Kind::number;
    /// NaN if it is no number, or cannot be had to the tolerance.
    double value = std::numeric_limits<double>::quiet_NaN();
    /// A function's value is curve(x). Empty if it is a number, or cannot be had to the tolerance.
    Solution curve{};
    std::string message{};  ///< Why it cannot be had.
};

struct SolveOptions {
    /// Everywhere on the interval, |error| <= tolerance * (largest magnitude), for each quantity by itself.
    double tolerance = 1e-6;
    /// If not 0, solve on this many intervals and do not adapt. They are equal, unless `mesh` or the method says
    /// otherwise.
    std::size_t intervals = 0;
    /// Methods as on the command line, such as "fd:boundary=one-sided". Empty leaves the choice to the framework.
    std::string discretization{};
    std::string nonlinear{};
    std::string linear{};
    /// An earlier solution with the same functions, to start from. It is stretched to the problem's interval.
    const Solution* start = nullptr;
    /// Where adaptation gives up. 0 chooses by the size of the system and the order of the method.
    std::size_t max_intervals = 0;
    /// With `intervals`, false saves the second solve that the error estimate takes.
    bool estimate_error = true;
    /// nullptr is Registry::standard(), loaded on first use.
    const Registry* registry = nullptr;
    std::function<void(const Progress&)> observer{};
    /// Fills Work::evaluations and Work::jacobian_evaluations, at a small cost in time.
    bool count_evaluations = false;
    /// With `intervals`: a mesh family as on the command line, such as "shishkin:width=eps".
    std::string mesh{};
    /// In place of `intervals`: the nodes of a fixed mesh, which increase from end to end.
    std::vector<double> nodes{};
    /// On a fixed mesh, fills Result::residuals.
    bool record_residuals = false;
    /// Is called at each step, many thousand times a second. To abandon the solve it throws, and that reaches the
    /// caller.
    std::function<void()> poll{};
    /// For eigenvalues(): leave out the eigenfunctions, which may be most of the work.
    bool values_only = false;
    /// The most threads that the methods may use on a large system. The problem is evaluated by the caller's alone.
    std::size_t threads = 1;
};

/// The methods that were used, as on the command line. `linear` is empty if the nonlinear solver uses none.
struct MethodNames {
    std::string discretization{};
    std::string nonlinear{};
    std::string linear{};
    std::string description{};  ///< What the discretization made of its options.
    Order order{};              ///< What it declares.
    Rates rates{};              ///< The same, with the logarithm that the mesh family brings.
};

/// Totals over all meshes.
struct Work {
    std::size_t meshes = 0;
    std::size_t iterations = 0;
    std::size_t residuals = 0;
    std::size_t factorizations = 0;
    /// The points at which the equations, and their derivatives, were evaluated. See SolveOptions::count_evaluations.
    std::size_t evaluations = 0;
    std::size_t jacobian_evaluations = 0;
    std::size_t linear_iterations = 0;

    [[nodiscard]] friend Work operator-(const Work& a, const Work& b) {
        return {a.meshes - b.meshes,
                a.iterations - b.iterations,
                a.residuals - b.residuals,
                a.factorizations - b.factorizations,
                a.evaluations - b.evaluations,
                a.jacobian_evaluations - b.jacobian_evaluations,
                a.linear_iterations - b.linear_iterations};
    }
};

/// The part of a solve that the framework spent on checking the methods' answer. The rest is the methods' own.
struct Checking {
    Work work{};
    double seconds = 0;
};

struct Result : Outcome {
    /// If not solved(), this is empty, or with Status::tolerance_not_met the best that was reached.
    Solution solution{};
    /// In the measure of SolveOptions::tolerance, rounding included. NaN if unknown.
    double error_estimate = std::numeric_limits<double>::quiet_NaN();
    /// How many times larger than a rounding error its effect on the solution is. NaN if unknown.
    double conditioning = std::numeric_limits<double>::quiet_NaN();
    MethodNames method{};
    Work work{};  ///< All of it, that of `checking` included.
    Checking checking{};
    /// The largest entry of the discrete residual, at the start and after each iteration that led to the solution.
    std::vector<double> residuals{};
    Mesh mesh{};  ///< The fixed mesh, if one was asked for. That of the solution may be finer.
    /// The algebraic functions of a problem file, and then its [outputs].
    std::vector<Output> outputs{};
};

/// Solves a boundary value problem. On a fixed mesh, success says that the discrete equations are solved and that
/// the problem shows no sign of lacking a unique solution; only the estimate speaks of accuracy.
/// Throws InputError for bad options or an eigenproblem.
/// Calls share no state, so that threads may solve at the same time.
[[nodiscard]] BVPLAB_API Result solve(const Problem& problem, const SolveOptions& options = {});

/// Makes the problem at a value of a parameter.
using Family = std::function<std::unique_ptr<Problem>(double)>;

/// Solves family(to) by following the solution from family(from), in steps of its own choosing.
[[nodiscard]] BVPLAB_API Result solve_by_continuation(const Family& family, double from, double to,
                                                      const SolveOptions& options = {});

}  // namespace bvplab

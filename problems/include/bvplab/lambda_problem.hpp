#pragma once

#include <bvplab/detail/number.hpp>
#include <bvplab/problem.hpp>

#include <math.h>  // So that a plain abs(x) takes a double
#include <functional>
#include <optional>
#include <stdexcept>

namespace bvplab {

/// What make_problem() needs beside the equations and the conditions. See ProblemShape for the first four.
struct ProblemOutline {
    std::vector<double> interval{};
    std::vector<Function> functions{};
    std::vector<Unknown> unknowns{};
    int eigenvalue_power = 0;  ///< With 2 for k, the unknown in z stands for k^2 already.
    bool linear = false;       ///< A promise that saves some time.
    std::function<double(double x, std::size_t function)> guess{};
    std::function<double(double x, std::size_t function)> exact{};
    /// Which quantities each equation reads, as {equation, quantity}. Without it, all are taken to read all, which a
    /// method for y'' = f(x, y) must refuse.
    std::optional<std::vector<Dependence>> sparsity{};
    /// For the methods and their options to read. The lambdas capture their own copies.
    std::vector<Parameter> parameters{};
    /// The numbers of the unknowns that are ends or breakpoints. In `interval` and in the conditions, such a point is
    /// named by its unknown's start. The equations and the solution have the true variable.
    std::vector<std::size_t> unknown_points{};
};

/// Not for users: it may change in any release.
namespace detail {

/// A span that checks its index.
template <class Value>
struct Numbers {
    std::span<Value> values;

    [[nodiscard]] std::size_t size() const { return values.size(); }
    Value& operator[](std::size_t index) const {
        if (index >= values.size())
            throw std::out_of_range("a problem's lambda uses an index beyond its quantities or equations");
        return values[index];
    }
};

template <class Value>
using Equations = std::function<void(double, const Numbers<const Value>&, Numbers<Value>&)>;
template <class Value>
using At = std::function<Numbers<const Value>(double)>;
using Conditions = std::function<void(const At<Dual>&, Numbers<Dual>&)>;

BVPLAB_API std::unique_ptr<Problem> make_problem(ProblemOutline outline, Equations<Real> values,
                                                 Equations<Dual> derivatives, Conditions conditions);

}  // namespace detail

/// States a problem with two generic lambdas, whose derivatives Eigen's automatic differentiation takes:
///
///     equations(x, z, f)   sets f[i] to the highest derivative of function i. z holds the quantities: each
///                          function and its lower derivatives, then the unknowns.
///     conditions(at, g)    sets each g[j], which is to vanish. at(x) is z at the constant point x, or its limit if x
///     is infinite.
///
/// Name terms with `auto`, and call functions of z without std::, as in exp(z[0]). The lambdas are copied, and threads
/// may call them at the same time. Throws InputError if the outline is inconsistent or a condition is not set.
template <class Equations, class Conditions>
[[nodiscard]] std::unique_ptr<Problem> make_problem(const ProblemOutline& outline, const Equations& equations,
                                                    const Conditions& conditions) {
    return detail::make_problem(outline, equations, equations, conditions);
}

}  // namespace bvplab

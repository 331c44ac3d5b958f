#pragma once

#include <bvplab/problem.hpp>

#include <functional>

namespace bvplab {

/// A first-order system y' = f(x, y, p) with g(y(a), y(b), p) = 0, given by functions on whole arrays, each call of
/// which is dear. An array has a row of x.size() numbers for each thing that it holds.
struct ArraySystem {
    using In = std::span<const double>;
    using Out = std::span<double>;

    std::vector<double> nodes;
    std::vector<double> guess;  ///< y at the nodes.
    std::vector<double> unknowns;
    /// The points come in any order, and may repeat. If one is outside the domain, all values may be NaN.
    std::function<void(In x, In y, In p, Out f)> equations;
    /// `values` holds y(a), y(b) and p.
    std::function<void(In values, Out g)> conditions;
    /// Each is optional, and gives the derivatives of one equation or condition after another, by y and then by p.
    std::function<void(In x, In y, In p, Out jacobian)> equations_jacobian{};
    std::function<void(In values, Out jacobian)> conditions_jacobian{};
};

/// Unlike other problems, it serves one thread at a time.
BVPLAB_API std::unique_ptr<Problem> make_array_problem(ArraySystem system);

}  // namespace bvplab

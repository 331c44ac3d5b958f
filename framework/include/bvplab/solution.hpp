#pragma once

#include <bvplab/mesh.hpp>

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace bvplab {

/// A polynomial for each state on each interval of a mesh, and the unknown constants.
/// It owns its data and may outlive the problem. The degree has no limit. Threads may share it.
class BVPLAB_API Solution {
public:
    /// No solution: empty() is true.
    Solution() = default;

    /// From Legendre series in the coordinate that runs from -1 to 1 over each interval.
    /// `coefficients` is indexed [interval][state][term].
    Solution(const Problem& problem, Mesh mesh, std::vector<double> coefficients,
             std::span<const double> unknowns = {});

    /// Interpolates values at the nodes to the given order of accuracy, never across a break. `values` is indexed
    /// [node][state], or [node][function], in which case derivatives come from the interpolant. It reads more
    /// nodes than an interval's own, which is harmful where the widths jump. from_elements() does not.
    [[nodiscard]] static Solution from_nodes(const Problem& problem, const Mesh& mesh, std::span<const double> values,
                                             int order, std::span<const double> unknowns = {});

    /// Interpolates values at the same distinct `fractions` of every interval. `values` is indexed
    /// [interval][fraction][state], or [interval][fraction][function].
    [[nodiscard]] static Solution from_samples(const Problem& problem, const Mesh& mesh,
                                               std::span<const double> fractions, std::span<const double> values,
                                               std::span<const double> unknowns = {});

    /// The continuous piecewise polynomial of a degree through values at equally spaced points of each interval: the
    /// broken line for degree 1. `values` is indexed [point][function], with degree * intervals + 1 points.
    [[nodiscard]] static Solution from_elements(const Problem& problem, const Mesh& mesh,
                                                std::span<const double> values, std::size_t degree = 1,
                                                std::span<const double> unknowns = {});

    [[nodiscard]] bool empty() const { return coefficients_.empty(); }
    [[nodiscard]] const Mesh& mesh() const { return mesh_; }
    [[nodiscard]] std::span<const double> unknowns() const { return unknowns_; }
    [[nodiscard]] std::size_t state_count() const { return empty() ? 0 : first_states_.back(); }

    /// A function, or any derivative of it, at `x`. The tolerance covers derivatives below the function's order.
    /// Towards an infinite end it goes on beyond the mesh, up to the limit at infinity itself.
    /// Throws std::out_of_range outside the interval, for a function that does not exist, or if empty().
    [[nodiscard]] double operator()(double x, std::size_t function = 0, std::size_t derivative = 0) const;

    /// All states at many points: one row of x.size() numbers per state. Fastest when neighbours in `x` are near.
    /// Throws std::out_of_range outside the interval or if empty().
    void states(std::span<const double> x, std::span<double> z) const;

    /// The Legendre coefficients of a state on an interval. Indices are not checked.
    [[nodiscard]] std::span<const double> series(std::size_t interval, std::size_t state) const {
        return {coefficients_.data() + (interval * first_states_.back() + state) * terms_, terms_};
    }

    /// How a solution goes on beyond one end of its mesh: for each function, the coefficients of a polynomial in the
    /// distance from that end, from the constant up. Empty if the interval ends there.
    using Tail = std::vector<std::vector<double>>;
    void set_tails(Tail left, Tail right) { tails_ = {std::move(left), std::move(right)}; }

private:
    /// nullptr unless `x` lies on one.
    [[nodiscard]] const Tail* tail_at(double x) const;
    void states_on_mesh(std::span<const double> x, std::span<double> z) const;

    Mesh mesh_;
    std::vector<std::size_t> first_states_;
    std::size_t terms_ = 0;
    std::vector<double> coefficients_, unknowns_;
    std::array<Tail, 2> tails_;
};

}  // namespace bvplab

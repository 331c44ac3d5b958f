#pragma once

#include "wide_panel.hpp"

#include <bvplab/matrix.hpp>

#include <boost/container/small_vector.hpp>

#include <cstdint>
#include <memory>
#include <vector>

namespace abd {

/// Gaussian elimination with scaled partial pivoting down the staircase of an almost block diagonal matrix.
///
/// Eliminating a border last can grow without bound (Wright, SIAM J. Sci. Comput. 14, 1993). So the border is taken
/// into the staircase: each node gains a copy of the constants, and a running sum for each condition that couples
/// several nodes (Ascher and Russell, SIAM Review 23, 1981). What is left is banded, where pivoting is stable.
class Staircase {
public:
    /// `a` must stay alive and unchanged until the last solve(). False if a pivot is zero or not finite.
    [[nodiscard]] bool factor(const bvplab::AlmostBlockDiagonalMatrix& a);
    void solve(std::span<const double> b, std::span<double> x);
    void work_with(bvplab::Team& team) { team_ = &team; }

private:
    /// A row that joins the elimination at a node.
    struct NodeRow {
        std::size_t node;
        std::size_t condition;
        std::size_t place;  ///< Of the node among the condition nodes.
        std::size_t sum;    ///< Which running sum it starts or ends, or `no_sum`.
    };
    /// Intervals that each receive the same number of rows from the left.
    struct Stretch {
        std::size_t first, end, carried, offset;
    };
    template <class Type, std::size_t few>
    using Few = boost::container::small_vector<Type, few>;
    static constexpr std::size_t no_sum = ~std::size_t{0};

    void sort_conditions();
    void plan_stretches();
    void add_node_row(const NodeRow& row, std::size_t index);
    void fill_extended(std::size_t interval, double* rows) const;
    template <class Size, class Carried>
    bool factor_stretch(Size n, Carried carried, const Stretch& stretch);
    template <class Size, class Carried>
    void forward(Size n, Carried carried, const Stretch& stretch, const double* b, double* y);
    template <class Size, class Carried>
    void backward(Size n, Carried carried, const Stretch& stretch, double* y) const;
    template <class Action>
    auto with_sizes(const Stretch& stretch, const Action& action);

    const bvplab::AlmostBlockDiagonalMatrix* a_ = nullptr;
    std::size_t size_ = 0;  ///< Unknowns per node, with the copies and sums.
    Few<NodeRow, 8> node_rows_;
    std::vector<std::size_t> coupled_;
    Few<Stretch, 4> stretches_;
    Few<double, 40> small_;  ///< Holds the four arrays below.
    double *scales_{}, *carried_rows_{}, *weights_{}, *column_{};
    std::unique_ptr<double[]> panels_;  // Not to be initialized
    std::size_t capacity_ = 0;
    std::vector<std::uint32_t> pivots_;
    std::vector<double> extended_;
    WideKernels wide_{};
    bvplab::Team* team_ = nullptr;
};

}  // namespace abd

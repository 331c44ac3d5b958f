#pragma once

#include "tableau.hpp"

#include <bvplab/team.hpp>

#include <algorithm>
#include <cstddef>

/// Collocation for mixed-order equations (Ascher, Mattheij and Russell, Numerical Solution of Boundary Value
/// Problems for Ordinary Differential Equations, section 5.6). On an interval of width h, the unknowns are the
/// states z at its left end and the stage values w[j] = h u^(m) at the k points. With T from Taylor's formula and
/// B from Tableau::integrals, the states at point j are Z[j] = T[j] z + B[j] w, and the equations are
///
///     w[j] - h f(Z[j]) = 0        z_next - T[k] z - B[k] w = 0.
///
/// Linearized, the first reads W dw - V dz = r. Eliminating dw leaves one block of an almost block diagonal matrix.
///
/// The last interval is taken from right to left, with a negative h, since towards a singular end W is singular.
///
/// The kernels work on *blocks* of as many intervals as a vector has lanes. An array of a block holds one vector
/// per entry. The spare lanes past the last interval have the equations w = 0.
namespace collocation {

/// A Jacobian entry: d f[equation] / d quantity, where a state is `below_top` derivatives under its function's last.
struct Coupling {
    std::size_t equation;
    std::size_t quantity;
    std::size_t function;
    std::size_t below_top;
};

/// With more stage values than this in an interval, W^-1 V is not kept. Its columns pass through the cache a few at a
/// time, and each solve forms V dz anew from the Jacobian, which is mostly sparse.
inline constexpr std::size_t most_stages_kept = 48;
inline constexpr std::size_t columns_at_once = 8;

struct Layout {
    const Tableau* tableau = nullptr;
    std::size_t functions = 0;
    std::size_t states = 0;
    std::size_t constants = 0;
    std::size_t intervals = 0;
    const std::size_t* first_states = nullptr;  ///< functions + 1 of them.
    const Coupling* couplings = nullptr;
    std::size_t coupling_count = 0;
    const double* row_weights = nullptr;  ///< Per function, for pivots that do not depend on units.
    std::size_t band = 0;                 ///< How far W's entries lie from its diagonal.
    const double* widths = nullptr;       ///< [block]
    const double* diagonals = nullptr;    ///< [block]: what stands for the identity in W.
    double* factors = nullptr;            ///< [block][pivots | rows of the factors | the Jacobian if is_large()]
    double* scratch = nullptr;            ///< scratch_vectors() vectors for each of the members().
    const std::size_t* places = nullptr;  ///< If is_large(), where each function stands among W's rows and columns.
    bvplab::Team* team = nullptr;

    [[nodiscard]] std::size_t members() const { return team != nullptr ? team->size() : 1; }
    [[nodiscard]] std::size_t stages() const { return functions * tableau->k; }
    [[nodiscard]] bool is_large() const { return stages() > most_stages_kept; }
    /// A row of the factors is [W's LU | W^-1 V], or if is_large() only the band of the first.
    [[nodiscard]] std::size_t row_vectors() const {
        return is_large() ? std::min(stages(), 3 * band + 1) : stages() + states + constants;
    }
    [[nodiscard]] std::size_t factor_vectors() const {
        return stages() * (1 + row_vectors()) + (is_large() ? stages() + coupling_count * tableau->k : 0);
    }
    [[nodiscard]] std::size_t scratch_vectors() const {
        return 2 * states + constants + tableau->k + highest_order + 2 +
               (is_large() ? columns_at_once * (stages() + 1) : 0);
    }
};

/// Some blocks, and the problem's arrays at their points: one row per quantity, each indexed [block][point].
struct Batch {
    std::size_t first_block;
    std::size_t blocks;
    double* z;
    const double* f;
    const double* jacobian;
};

/// In a vector of the discrete system the nodes' states and the constants come first, then the stage values,
/// indexed [block][function][point]. In a residual the first part has the intervals' rows, then the conditions.
struct Kernels {
    std::size_t lanes;
    /// Writes the states at the points, and the intervals' rows of the residual.
    void (*expand)(const Layout&, const Batch&, const double* u, double* r);
    /// Writes the stages' rows of the residual.
    void (*stage_residual)(const Layout&, const Batch&, const double* u, double* r);
    /// Factors W, and writes each interval's block [L R P] of the matrix.
    void (*condense)(const Layout&, const Batch&, double* blocks);
    /// Writes W^-1 r to the stage part of x, and adds its effect to the intervals' rows of `reduced`.
    void (*reduce)(const Layout&, const double* r, double* x, double* reduced);
    /// Completes the stage part of x from its first part.
    void (*recover)(const Layout&, double* x);
    /// Raises `largest` to the size of what the stage values add to each state.
    void (*measure)(const Layout&, const double* v, double* largest);
    /// Writes Legendre coefficients, indexed [interval][state][term].
    void (*series)(const Layout&, const double* u, std::size_t terms, double* coefficients);
    /// Writes the stage values as sums of weights[j][l] * values[interval * stride + offsets[function] + l].
    void (*combine)(const Layout&, const double* weights, std::size_t count, std::size_t row_length,
                    const double* values, std::size_t stride, const std::size_t* offsets, double* u);
};

/// For the best instruction set that the processor has, and for this size of problem.
Kernels choose_kernels(const Layout& layout);

}  // namespace collocation

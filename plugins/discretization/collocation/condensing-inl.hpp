// Eliminates the stage values, and keeps W^-1 V. Highway includes this once per instruction set.
#if defined(COLLOCATION_CONDENSING) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLOCATION_CONDENSING
#undef COLLOCATION_CONDENSING
#else
#define COLLOCATION_CONDENSING
#endif

#include "block-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace collocation::HWY_NAMESPACE {

/// W = I - h J B and V = h J T, each row times its weight.
template <class Sizes>
HWY_INLINE void assemble(const Layout& layout, const Block<Sizes>& b, const double* jacobian,
                         std::size_t entry_stride) {
    const auto a = b.matrix();
    const Vector diagonal = get(layout.diagonals, b.first_interval / lanes);
    a.clear();
    for (std::size_t function = 0; function < b.functions; ++function) {
        for (std::size_t row = function * b.k; row < (function + 1) * b.k; ++row)
            a.set(row, row, diagonal * all(layout.row_weights[function]));
    }
    for (std::size_t entry = 0; entry < layout.coupling_count; ++entry) {
        const Coupling coupling = layout.couplings[entry];
        const Vector weighted_h = b.h * all(layout.row_weights[coupling.equation]);
        for (std::size_t j = 0; j < b.k; ++j) {
            const std::size_t row = coupling.equation * b.k + j;
            const Vector factor =
                b.spread(coupling, j, weighted_h * b.unless_spare(get(jacobian, entry * entry_stride + j)),
                         [&](std::size_t column, Vector term, Vector weight) HWY_ATTR {
                             a.set(row, b.stages + column, hn::MulAdd(term, weight, a.at(row, b.stages + column)));
                         });
            b.subtract_integrals(coupling, j, factor, a.values + (row * a.stride + coupling.function * b.k) * lanes);
        }
    }
}

template <class Sizes>
void condense(const Layout& layout, const Batch& batch, double* blocks) {
    for (std::size_t index = 0; index < batch.blocks; ++index) {
        const Block<Sizes> b(layout, batch.first_block + index);
        assemble(layout, b, batch.jacobian + index * b.k * lanes, batch.blocks * b.k);
        const auto a = b.matrix();
        a.factor();
        // [L P] = -(T + B W^-1 V). R is the identity, and is set once.
        const std::size_t row_length = 2 * b.states + b.constants;
        for (std::size_t function = 0; function < b.functions; ++function) {
            for (std::size_t below_top = 0; below_top < b.order(function); ++below_top) {
                const std::size_t state = b.first(function + 1) - 1 - below_top;
                const Vector scale = hn::Neg(b.h_to(below_top));
                for (std::size_t column = 0; column < b.states + b.constants; ++column) {
                    const double* g = a.values + (function * b.k * b.width + b.stages + column) * lanes;
                    put(layout.scratch, column, scale * b.integral(below_top, b.k, g, b.width));
                }
                for (std::size_t l = 0; l <= below_top; ++l) {
                    put(layout.scratch, state + l,
                        hn::NegMulAdd(b.h_to(l), b.taylor(b.k, l), get(layout.scratch, state + l)));
                }
                double* const row = blocks + state * row_length;
                b.scatter(layout.scratch, b.states, b.states * row_length, row);
                b.scatter(layout.scratch + b.states * lanes, b.constants, b.states * row_length, row + 2 * b.states);
            }
        }
    }
}

/// Writes the intervals' rows of `reduced`: those of `r`, and what the stage values `w` add to the states.
template <class Sizes>
HWY_INLINE void add_effect(const Layout& layout, const Block<Sizes>& b, const double* w, const double* r,
                           double* reduced) {
    for (std::size_t function = 0; function < b.functions; ++function) {
        for (std::size_t below_top = 0; below_top < b.order(function); ++below_top) {
            put(layout.scratch, b.first(function + 1) - 1 - below_top,
                b.h_to(below_top) * b.integral(below_top, b.k, w + function * b.k * lanes));
        }
    }
    for (std::size_t lane = 0; lane < b.count; ++lane) {
        for (std::size_t state = 0; state < b.states; ++state) {
            const std::size_t row = (b.first_interval + lane) * b.states + state;
            reduced[row] = r[row] + layout.scratch[state * lanes + lane];
        }
    }
}

template <class Sizes>
void reduce(const Layout& layout, const double* r, double* x, double* reduced) {
    for (std::size_t index = 0; index < block_count(layout); ++index) {
        const Block<Sizes> b(layout, index);
        double* const w = x + b.stage_offset;
        for (std::size_t function = 0; function < b.functions; ++function) {
            for (std::size_t i = function * b.k; i < (function + 1) * b.k; ++i) {
                put(w, i, get(r + b.stage_offset, i) * all(layout.row_weights[function]));
            }
        }
        b.matrix().solve(w);
        add_effect(layout, b, w, r, reduced);
    }
}

template <class Sizes>
void recover(const Layout& layout, double* x) {
    for (std::size_t i = 0; i < layout.constants; ++i) {
        put(layout.scratch, layout.states + i, all(x[(layout.intervals + 1) * layout.states + i]));
    }
    for (std::size_t index = 0; index < block_count(layout); ++index) {
        const Block<Sizes> b(layout, index);
        const auto a = b.matrix();
        b.gather_nodes(x, 1, layout.scratch);
        for (std::size_t row = 0; row < b.stages; ++row) {
            Vector sum = get(x + b.stage_offset, row);
            for (std::size_t column = 0; column < b.states + b.constants; ++column) {
                sum = hn::MulAdd(a.at(row, b.stages + column), get(layout.scratch, column), sum);
            }
            put(x + b.stage_offset, row, sum);
        }
    }
}

}  // namespace collocation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Eliminates the stage values where Layout::is_large(). Highway includes this once per instruction set.
#if defined(COLLOCATION_LARGE_CONDENSING) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLOCATION_LARGE_CONDENSING
#undef COLLOCATION_LARGE_CONDENSING
#else
#define COLLOCATION_LARGE_CONDENSING
#endif

#include "condensing-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace collocation::HWY_NAMESPACE {

namespace large {

using LargeBlock = Block<AnySizes>;

/// Calls action(coupling, row of W, point, h times the weighted entry) for the Jacobian's entries that `selects` takes.
template <class Selects, class Action>
HWY_INLINE void for_each_term(const Layout& layout, const LargeBlock& b, const Selects& selects, const Action& action) {
    for (std::size_t entry = 0; entry < layout.coupling_count; ++entry) {
        const Coupling& coupling = layout.couplings[entry];
        if (!selects(coupling)) continue;
        for (std::size_t j = 0; j < b.k; ++j)
            action(coupling, layout.places[coupling.equation] * b.k + j, j, get(b.kept_jacobian(), entry * b.k + j));
    }
}

inline bool any_entry(const Coupling& /*coupling*/) { return true; }

inline void factor(const Layout& layout, const LargeBlock& b) {
    const auto a = b.matrix();
    const Vector diagonal = get(layout.diagonals, b.first_interval / lanes);
    a.clear();
    for (std::size_t function = 0; function < b.functions; ++function) {
        for (std::size_t row = layout.places[function] * b.k, j = 0; j < b.k; ++row, ++j)
            a.set(row, row, diagonal * all(layout.row_weights[function]));
    }
    const auto is_state = [&](const Coupling& coupling) { return coupling.quantity < b.states; };
    for_each_term(
        layout, b, is_state, [&](const Coupling& coupling, std::size_t row, std::size_t j, Vector term) HWY_ATTR {
            b.subtract_integrals(coupling, j, term * b.h_to(coupling.below_top),
                                 a.values + (row * a.stride + layout.places[coupling.function] * b.k) * lanes);
        });
    a.factor();
}

/// Writes the columns of W^-1 V from `first` on, indexed [row][column].
inline void solve_columns(const Layout& layout, const LargeBlock& b, std::size_t first, double* HWY_RESTRICT v) {
    std::fill_n(v, b.stages * columns_at_once * lanes, 0.0);
    std::size_t first_row = b.stages;
    const auto reaches = [&](const Coupling& coupling) {
        return coupling.quantity + coupling.below_top >= first && coupling.quantity < first + columns_at_once;
    };
    for_each_term(layout, b, reaches,
                  [&](const Coupling& coupling, std::size_t row, std::size_t j, Vector entry) HWY_ATTR {
                      first_row = std::min(first_row, row);
                      b.spread(coupling, j, entry, [&](std::size_t column, Vector term, Vector weight) HWY_ATTR {
                          if (column < first || column >= first + columns_at_once) return;
                          const std::size_t place = row * columns_at_once + column - first;
                          put(v, place, hn::MulAdd(term, weight, get(v, place)));
                      });
                  });
    if (first_row < b.stages) b.matrix().solve_several<columns_at_once>(v, first_row);
}

/// The columns of [L P] = -(T + B W^-1 V) from `first` on.
inline void write_columns(const Layout& layout, const LargeBlock& b, std::size_t first, const double* v,
                          double* blocks) {
    const std::size_t row_length = 2 * b.states + b.constants;
    const std::size_t count = std::min(columns_at_once, b.states + b.constants - first);
    const std::size_t of_states = std::min(count, b.states - std::min(first, b.states));
    for (std::size_t function = 0; function < b.functions; ++function) {
        const double* rows = v + layout.places[function] * b.k * columns_at_once * lanes;
        for (std::size_t below_top = 0; below_top < b.order(function); ++below_top) {
            const std::size_t state = b.first(function + 1) - 1 - below_top;
            const Vector scale = hn::Neg(b.h_to(below_top));
            for (std::size_t i = 0; i < count; ++i) {
                Vector entry = scale * b.integral(below_top, b.k, rows + i * lanes, columns_at_once);
                if (const std::size_t l = first + i - state; first + i >= state && l <= below_top)
                    entry = hn::NegMulAdd(b.h_to(l), b.taylor(b.k, l), entry);
                put(layout.scratch, i, entry);
            }
            double* const row = blocks + state * row_length + first;
            b.scatter(layout.scratch, of_states, b.states * row_length, row);
            if (of_states < count)
                b.scatter(layout.scratch + of_states * lanes, count - of_states, b.states * row_length,
                          row + b.states + of_states);
        }
    }
}

inline void keep_jacobian(const Layout& layout, const LargeBlock& b, const Batch& batch, std::size_t index) {
    for (std::size_t entry = 0; entry < layout.coupling_count; ++entry) {
        const Vector weighted_h = b.h * all(layout.row_weights[layout.couplings[entry].equation]);
        for (std::size_t j = 0; j < b.k; ++j) {
            put(b.kept_jacobian(), entry * b.k + j,
                weighted_h * b.unless_spare(get(batch.jacobian, (entry * batch.blocks + index) * b.k + j)));
        }
    }
}

/// Calls action(layout, item) with scratch that no other thread uses.
template <class Action>
HWY_INLINE void share_out(const Layout& layout, std::size_t count, const Action& action) {
    if (layout.team == nullptr) {
        for (std::size_t item = 0; item < count; ++item) action(layout, item);
        return;
    }
    layout.team->for_each(count, [&](std::size_t item, std::size_t member) HWY_ATTR {
        Layout own = layout;
        own.scratch += member * layout.scratch_vectors() * lanes;
        action(own, item);
    });
}

inline void condense(const Layout& layout, const Batch& batch, double* blocks) {
    share_out(layout, batch.blocks, [&](const Layout& own, std::size_t index) HWY_ATTR {
        const LargeBlock b(own, batch.first_block + index);
        keep_jacobian(own, b, batch, index);
        factor(own, b);
    });
    const std::size_t groups = (layout.states + layout.constants + columns_at_once - 1) / columns_at_once;
    share_out(layout, batch.blocks * groups, [&](const Layout& own, std::size_t item) HWY_ATTR {
        const LargeBlock b(own, batch.first_block + item / groups);
        double* const v = own.scratch + columns_at_once * lanes;
        solve_columns(own, b, item % groups * columns_at_once, v);
        write_columns(own, b, item % groups * columns_at_once, v, blocks);
    });
}

inline void reduce(const Layout& layout, const double* r, double* x, double* reduced) {
    double* const ordered = layout.scratch;
    for (std::size_t index = 0; index < block_count(layout); ++index) {
        const LargeBlock b(layout, index);
        for (std::size_t function = 0; function < b.functions; ++function) {
            for (std::size_t j = 0; j < b.k; ++j) {
                put(ordered, layout.places[function] * b.k + j,
                    get(r + b.stage_offset, function * b.k + j) * all(layout.row_weights[function]));
            }
        }
        b.matrix().solve(ordered);
        for (std::size_t function = 0; function < b.functions; ++function) {
            std::copy_n(ordered + layout.places[function] * b.k * lanes, b.k * lanes,
                        x + b.stage_offset + function * b.k * lanes);
        }
        add_effect(layout, b, x + b.stage_offset, r, reduced);
    }
}

inline void recover(const Layout& layout, double* x) {
    double* const dz = layout.scratch;
    double* const dw = dz + (layout.states + layout.constants) * lanes;
    for (std::size_t i = 0; i < layout.constants; ++i)
        put(dz, layout.states + i, all(x[(layout.intervals + 1) * layout.states + i]));
    for (std::size_t index = 0; index < block_count(layout); ++index) {
        const LargeBlock b(layout, index);
        b.gather_nodes(x, 1, dz);
        std::fill_n(dw, b.stages * lanes, 0.0);
        for_each_term(layout, b, any_entry,
                      [&](const Coupling& coupling, std::size_t row, std::size_t j, Vector entry) HWY_ATTR {
                          b.spread(coupling, j, entry, [&](std::size_t column, Vector term, Vector weight) HWY_ATTR {
                              put(dw, row, hn::MulAdd(term * weight, get(dz, column), get(dw, row)));
                          });
                      });
        b.matrix().solve(dw);
        double* const w = x + b.stage_offset;
        for (std::size_t function = 0; function < b.functions; ++function) {
            for (std::size_t j = 0; j < b.k; ++j)
                put(w, function * b.k + j, get(w, function * b.k + j) + get(dw, layout.places[function] * b.k + j));
        }
    }
}

}  // namespace large
}  // namespace collocation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

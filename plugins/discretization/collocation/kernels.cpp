// Highway compiles this file once per instruction set, and picks one at run time.
#include "kernels.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include "lane_lu-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace collocation::HWY_NAMESPACE {
namespace {

template <std::size_t value>
using Fixed = std::integral_constant<std::size_t, value>;

/// The sizes of any problem.
struct AnySizes {
    std::size_t k, functions, states, constants, stages, width, band;
    const std::size_t* first_states;

    explicit AnySizes(const Layout& layout)
        : k(layout.tableau->k),
          functions(layout.functions),
          states(layout.states),
          constants(layout.constants),
          stages(layout.stages()),
          width(stages + states + constants + 1),
          band(layout.band),
          first_states(layout.first_states) {}
    [[nodiscard]] std::size_t first(std::size_t function) const { return first_states[function]; }
};

/// One second-order equation, with sizes that the compiler knows.
template <std::size_t points>
struct SecondOrderSizes {
    static constexpr Fixed<points> k{}, stages{}, band{};
    static constexpr Fixed<points + 3> width{};
    static constexpr std::size_t functions = 1, states = 2, constants = 0;

    explicit SecondOrderSizes(const Layout& /*layout*/) {}
    static constexpr std::size_t first(std::size_t function) { return 2 * function; }
};

/// One block of intervals, and the formulas that the kernels share.
template <class Sizes>
class Block : public Sizes {
public:
    using Sizes::constants, Sizes::first, Sizes::functions, Sizes::k, Sizes::stages, Sizes::states, Sizes::width;

    HWY_INLINE Block(const Layout& layout, std::size_t index)
        : Sizes(layout),
          first_interval(index * lanes),
          count(std::min(lanes, layout.intervals - first_interval)),
          stage_offset((layout.intervals + 1) * states + constants + index * stages * lanes),
          h(get(layout.widths, index)),
          last_interval_(layout.intervals - 1),
          taylor_(layout.tableau->taylor.data()),
          integrals_(layout.tableau->integrals.data()),
          factors_(layout.factors + index * stages * width * lanes) {}

    [[nodiscard]] HWY_INLINE std::size_t order(std::size_t function) const {
        return first(function + 1) - first(function);
    }
    [[nodiscard]] HWY_INLINE auto matrix() const {
        return LaneMatrix<std::decay_t<decltype(stages)>, std::decay_t<decltype(width)>>{factors_, stages, width,
                                                                                         Sizes::band};
    }

    /// Transposes `rows` numbers per interval, `stride` apart, into as many vectors.
    HWY_INLINE void gather(const double* from, std::size_t stride, std::size_t rows, double* HWY_RESTRICT to) const {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const double* source = from + (first_interval + std::min(lane, count - 1)) * stride;
            for (std::size_t row = 0; row < rows; ++row) to[row * lanes + lane] = source[row];
        }
    }

    /// The states at the node that each interval starts from, and if there are two `nodes`, at the one it ends on.
    HWY_INLINE void gather_nodes(const double* u, std::size_t nodes, double* HWY_RESTRICT to) const {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const std::size_t interval = first_interval + std::min(lane, count - 1);
            const std::size_t turn = interval == last_interval_ ? 1 : 0;
            for (std::size_t node = 0; node < nodes; ++node) {
                const double* source = u + (interval + (node ^ turn)) * states;
                for (std::size_t state = 0; state < states; ++state)
                    to[(node * states + state) * lanes + lane] = source[state];
            }
        }
    }

    HWY_INLINE void scatter(const double* from, std::size_t rows, std::size_t stride, double* HWY_RESTRICT to) const {
        for (std::size_t lane = 0; lane < count; ++lane) {
            for (std::size_t row = 0; row < rows; ++row)
                to[(first_interval + lane) * stride + row] = from[row * lanes + lane];
        }
    }

    [[nodiscard]] HWY_INLINE Vector unless_spare(Vector v) const { return hn::IfThenElseZero(hn::FirstN(d, count), v); }

    [[nodiscard]] HWY_INLINE Vector h_to(std::size_t power) const {
        Vector result = all(1);
        for (std::size_t i = 0; i < power; ++i) result = result * h;
        return result;
    }
    [[nodiscard]] HWY_INLINE Vector taylor(std::size_t point, std::size_t term) const {
        return all(taylor_[point * highest_order + term]);
    }
    [[nodiscard]] HWY_INLINE const double* integrals(std::size_t below_top, std::size_t point) const {
        return integrals_ + (below_top * (k + 1) + point) * k;
    }

    /// A row of B, but for its power of h, times k stage values that lie `stride` vectors apart.
    [[nodiscard]] HWY_INLINE Vector integral(std::size_t below_top, std::size_t point, const double* w,
                                             std::size_t stride = 1) const {
        const double* weights = integrals(below_top, point);
        Vector sum = hn::Zero(d);
        for (std::size_t i = 0; i < k; ++i) sum = hn::MulAdd(all(weights[i]), get(w, i * stride), sum);
        return sum;
    }

    /// What a state gains from the left end to a point. `z` starts at that state.
    [[nodiscard]] HWY_INLINE Vector increment(std::size_t below_top, std::size_t point, const double* z,
                                              const double* w) const {
        Vector sum = integral(below_top, point, w);
        for (std::size_t l = below_top; l > 0; --l) sum = h * hn::MulAdd(taylor(point, l), get(z, l), sum);
        return sum;
    }

    const std::size_t first_interval, count, stage_offset;
    const Vector h;

private:
    std::size_t last_interval_;
    const double* taylor_;
    const double* integrals_;
    double* factors_;
};

std::size_t block_count(const Layout& layout) { return (layout.intervals + lanes - 1) / lanes; }

template <class Sizes>
void expand(const Layout& layout, const Batch& batch, const double* u, double* r) {
    for (std::size_t index = 0; index < batch.blocks; ++index) {
        const Block<Sizes> b(layout, batch.first_block + index);
        double* const z = layout.scratch;
        double* const next = z + b.states * lanes;
        b.gather_nodes(u, 2, z);
        for (std::size_t function = 0; function < b.functions; ++function) {
            const double* w = u + b.stage_offset + function * b.k * lanes;
            for (std::size_t below_top = 0; below_top < b.order(function); ++below_top) {
                const std::size_t state = b.first(function + 1) - 1 - below_top;
                for (std::size_t j = 0; j < b.k; ++j) {
                    put(batch.z, (state * batch.blocks + index) * b.k + j,
                        get(z, state) + b.increment(below_top, j, z + state * lanes, w));
                }
                put(next, state,
                    (get(next, state) - get(z, state)) - b.increment(below_top, b.k, z + state * lanes, w));
            }
        }
        b.scatter(next, b.states, b.states, r);
    }
}

template <class Sizes>
void stage_residual(const Layout& layout, const Batch& batch, const double* u, double* r) {
    for (std::size_t index = 0; index < batch.blocks; ++index) {
        const Block<Sizes> b(layout, batch.first_block + index);
        for (std::size_t function = 0; function < b.functions; ++function) {
            for (std::size_t j = 0; j < b.k; ++j) {
                const Vector f = b.unless_spare(get(batch.f, (function * batch.blocks + index) * b.k + j));
                put(r + b.stage_offset, function * b.k + j,
                    hn::NegMulAdd(b.h, f, get(u + b.stage_offset, function * b.k + j)));
            }
        }
    }
}

/// W = I - h J B and V = h J T, each row times its weight.
template <class Sizes>
HWY_INLINE void assemble(const Layout& layout, const Block<Sizes>& b, const double* jacobian,
                         std::size_t entry_stride) {
    const auto a = b.matrix();
    a.clear();
    for (std::size_t function = 0; function < b.functions; ++function) {
        for (std::size_t row = function * b.k; row < (function + 1) * b.k; ++row)
            a.set(row, row, all(layout.row_weights[function]));
    }
    for (std::size_t entry = 0; entry < layout.coupling_count; ++entry) {
        const Coupling coupling = layout.couplings[entry];
        const Vector weighted_h = b.h * all(layout.row_weights[coupling.equation]);
        for (std::size_t j = 0; j < b.k; ++j) {
            const std::size_t row = coupling.equation * b.k + j;
            const std::size_t column = b.stages + coupling.quantity;
            Vector factor = weighted_h * b.unless_spare(get(jacobian, entry * entry_stride + j));
            a.set(row, column, a.at(row, column) + factor);
            if (coupling.quantity >= b.states) continue;
            for (std::size_t l = 1; l <= coupling.below_top; ++l) {
                factor = factor * b.h;
                a.set(row, column + l, hn::MulAdd(factor, b.taylor(j, l), a.at(row, column + l)));
            }
            const double* weights = b.integrals(coupling.below_top, j);
            for (std::size_t i = 0; i < b.k; ++i) {
                const std::size_t stage = coupling.function * b.k + i;
                a.set(row, stage, hn::NegMulAdd(factor, all(weights[i]), a.at(row, stage)));
            }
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

/// A polynomial is at least 1 / k^2 times as large as its slope; the factors here are of that order.
template <class Sizes>
void measure(const Layout& layout, const double* v, double* largest) {
    const Sizes sizes(layout);
    for (std::size_t state = 0; state < sizes.states; ++state) put(layout.scratch, state, hn::Zero(d));
    for (std::size_t index = 0; index < block_count(layout); ++index) {
        const Block<Sizes> b(layout, index);
        for (std::size_t function = 0; function < b.functions; ++function) {
            Vector size = hn::Zero(d);
            for (std::size_t j = 0; j < b.k; ++j)
                size = hn::Max(size, hn::Abs(get(v + b.stage_offset, function * b.k + j)));
            for (std::size_t state = b.first(function + 1); state-- > b.first(function); size = size * hn::Abs(b.h)) {
                size = size * all(0.05);
                put(layout.scratch, state, hn::Max(get(layout.scratch, state), size));
            }
        }
    }
    for (std::size_t state = 0; state < sizes.states; ++state) {
        largest[state] = std::max(largest[state], hn::GetLane(hn::MaxOfLanes(d, get(layout.scratch, state))));
    }
}

template <class Sizes>
void series(const Layout& layout, const double* u, std::size_t terms, double* coefficients) {
    static constexpr auto integral_factors = [] {
        std::array<double, most_stages + highest_order + 2> factors{};
        for (std::size_t n = 0; n < factors.size(); ++n) factors[n] = 1 / static_cast<double>(4 * n + 2);
        return factors;
    }();
    for (std::size_t index = 0; index < block_count(layout); ++index) {
        const Block<Sizes> b(layout, index);
        double* const z = layout.scratch;
        double* const c = z + b.states * lanes;
        b.gather_nodes(u, 1, z);
        for (std::size_t function = 0; function < b.functions; ++function) {
            for (std::size_t n = 0; n < b.k; ++n) {
                Vector sum = hn::Zero(d);
                for (std::size_t i = 0; i < b.k; ++i) {
                    sum = hn::MulAdd(all(layout.tableau->series[n * b.k + i]),
                                     get(u + b.stage_offset, function * b.k + i), sum);
                }
                put(c, n, sum);
            }
            // Each state is the integral of the one above it, as in integrated() of tableau.cpp.
            for (std::size_t below_top = 0; below_top < b.order(function); ++below_top) {
                const std::size_t state = b.first(function + 1) - 1 - below_top;
                const std::size_t known = b.k + below_top;
                const Vector scale = below_top == 0 ? all(1) : b.h;
                const auto part = [&](std::size_t n) HWY_ATTR {
                    return n < known ? get(c, n) * all(integral_factors[n]) * scale : hn::Zero(d);
                };
                Vector below = part(0);
                for (std::size_t n = 0; n <= known; ++n) {
                    const Vector here = part(n);
                    put(c, n, n == 0 ? get(z, state) + (below - part(1)) : below - part(n + 1));
                    below = here;
                }
                b.scatter(c, known + 1, b.states * terms, coefficients + state * terms);
            }
        }
    }
}

template <class Sizes>
void combine(const Layout& layout, const double* weights, std::size_t count, std::size_t row_length,
             const double* values, std::size_t stride, const std::size_t* offsets, double* u) {
    for (std::size_t index = 0; index < block_count(layout); ++index) {
        const Block<Sizes> b(layout, index);
        for (std::size_t function = 0; function < b.functions; ++function) {
            b.gather(values + offsets[function], stride, count, layout.scratch);
            // A constant has no slope: taking the first value off the samples keeps its rounding errors out.
            const Vector base = weights[0] == 0 ? hn::Zero(d) : get(layout.scratch, 0);
            for (std::size_t j = 0; j < b.k; ++j) {
                Vector sum = hn::Zero(d);
                for (std::size_t l = 1; l < count; ++l) {
                    sum = hn::MulAdd(all(weights[j * row_length + l]), get(layout.scratch, l) - base, sum);
                }
                put(u + b.stage_offset, function * b.k + j, b.unless_spare(sum));
            }
        }
    }
}

template <class Sizes>
Kernels kernels_for() {
    return {lanes,          expand<Sizes>,  stage_residual<Sizes>, condense<Sizes>, reduce<Sizes>,
            recover<Sizes>, measure<Sizes>, series<Sizes>,         combine<Sizes>};
}

}  // namespace

void choose([[maybe_unused]] std::size_t k, [[maybe_unused]] bool is_second_order, Kernels& kernels) {
    kernels = kernels_for<AnySizes>();
    // Only wide vectors are worth the time that the unrolled kernels take to compile.
#if HWY_TARGET <= HWY_AVX2
    using Maker = Kernels (*)();
    const std::array<Maker, 6> makers{kernels_for<SecondOrderSizes<4>>, kernels_for<SecondOrderSizes<5>>,
                                      kernels_for<SecondOrderSizes<6>>, kernels_for<SecondOrderSizes<7>>,
                                      kernels_for<SecondOrderSizes<8>>, kernels_for<SecondOrderSizes<9>>};
    if (is_second_order && k >= 4 && k < 4 + makers.size()) kernels = makers[k - 4]();
#endif
}

}  // namespace collocation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace collocation {

HWY_EXPORT(choose);

Kernels choose_kernels(std::size_t k, std::size_t functions, std::size_t states, std::size_t constants) {
    Kernels kernels{};
    HWY_DYNAMIC_DISPATCH(choose)(k, functions == 1 && states == 2 && constants == 0, kernels);
    return kernels;
}

}  // namespace collocation
#endif

// Highway compiles this file once per instruction set, and picks one at run time.
#include "kernels.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include "block-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace collocation::HWY_NAMESPACE {
namespace {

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

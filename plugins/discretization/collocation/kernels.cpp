// Highway compiles this file once per instruction set, and picks one at run time.
#include "kernels.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include "large_condensing-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace collocation::HWY_NAMESPACE {
namespace {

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

void choose(const Layout& layout, Kernels& kernels) {
    kernels = kernels_for<AnySizes>();
    if (layout.is_large()) {
        kernels.condense = large::condense;
        kernels.reduce = large::reduce;
        kernels.recover = large::recover;
    }
    // Only wide vectors are worth the time that the unrolled kernels take to compile.
#if HWY_TARGET <= HWY_AVX2
    using Maker = Kernels (*)();
    const std::array<Maker, 6> makers{kernels_for<SecondOrderSizes<4>>, kernels_for<SecondOrderSizes<5>>,
                                      kernels_for<SecondOrderSizes<6>>, kernels_for<SecondOrderSizes<7>>,
                                      kernels_for<SecondOrderSizes<8>>, kernels_for<SecondOrderSizes<9>>};
    const std::size_t k = layout.tableau->k;
    const bool is_second_order = layout.functions == 1 && layout.states == 2 && layout.constants == 0;
    if (is_second_order && k >= 4 && k < 4 + makers.size()) kernels = makers[k - 4]();
#endif
}

}  // namespace collocation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace collocation {

HWY_EXPORT(choose);

Kernels choose_kernels(const Layout& layout) {
    Kernels kernels{};
    HWY_DYNAMIC_DISPATCH(choose)(layout, kernels);
    return kernels;
}

}  // namespace collocation
#endif

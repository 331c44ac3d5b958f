// A block of intervals, one per lane. Highway includes this once per instruction set.
#if defined(COLLOCATION_BLOCK) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLOCATION_BLOCK
#undef COLLOCATION_BLOCK
#else
#define COLLOCATION_BLOCK
#endif

#include "kernels.hpp"
#include "lane_lu-inl.hpp"

#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace collocation::HWY_NAMESPACE {

template <std::size_t value>
using Fixed = std::integral_constant<std::size_t, value>;

HWY_INLINE std::size_t block_count(const Layout& layout) { return (layout.intervals + lanes - 1) / lanes; }

/// The sizes of any problem.
struct AnySizes {
    std::size_t k, functions, states, constants, stages, width, row_stride, factor_vectors, band;
    const std::size_t* first_states;

    explicit AnySizes(const Layout& layout)
        : k(layout.tableau->k),
          functions(layout.functions),
          states(layout.states),
          constants(layout.constants),
          stages(layout.stages()),
          width(layout.is_large() ? stages : layout.row_vectors()),
          row_stride(layout.row_vectors()),
          factor_vectors(layout.factor_vectors()),
          band(layout.band),
          first_states(layout.first_states) {}
    [[nodiscard]] std::size_t first(std::size_t function) const { return first_states[function]; }
};

/// One second-order equation, with sizes that the compiler knows.
template <std::size_t points>
struct SecondOrderSizes {
    static constexpr Fixed<points> k{}, stages{}, band{};
    static constexpr Fixed<points + 2> width{}, row_stride{};
    static constexpr std::size_t functions = 1, states = 2, constants = 0, factor_vectors = points * (points + 3);

    explicit SecondOrderSizes(const Layout& /*layout*/) {}
    static constexpr std::size_t first(std::size_t function) { return 2 * function; }
};

/// One block of intervals, and the formulas that the kernels share.
template <class Sizes>
class Block : public Sizes {
public:
    using Sizes::constants, Sizes::first, Sizes::functions, Sizes::k, Sizes::stages, Sizes::states;

    HWY_INLINE Block(const Layout& layout, std::size_t index)
        : Sizes(layout),
          first_interval(index * lanes),
          count(std::min(lanes, layout.intervals - first_interval)),
          stage_offset((layout.intervals + 1) * states + constants + index * stages * lanes),
          h(get(layout.widths, index)),
          last_interval_(layout.intervals - 1),
          taylor_(layout.tableau->taylor.data()),
          integrals_(layout.tableau->integrals.data()),
          factors_(layout.factors + index * Sizes::factor_vectors * lanes) {}

    [[nodiscard]] HWY_INLINE std::size_t order(std::size_t function) const {
        return first(function + 1) - first(function);
    }
    [[nodiscard]] HWY_INLINE auto matrix() const {
        return LaneMatrix<std::decay_t<decltype(stages)>, std::decay_t<decltype(Sizes::width)>>{
            factors_ + stages * lanes, factors_, stages, Sizes::width, Sizes::row_stride, Sizes::band};
    }
    /// Of a large system, indexed [entry][point].
    [[nodiscard]] HWY_INLINE double* kept_jacobian() const {
        return factors_ + stages * (2 + Sizes::row_stride) * lanes;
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

    /// What an entry of the Jacobian gives to a row of V = h J T and of h J B, where `term` is h times its value at the
    /// row's point. Calls to_v(column, term, weight) for each product, and returns the factor of B's row.
    template <class ToV>
    HWY_INLINE Vector spread(const Coupling& coupling, std::size_t point, Vector term, const ToV& to_v) const {
        to_v(coupling.quantity, term, all(1));
        for (std::size_t l = 1; l <= coupling.below_top; ++l) {
            term = term * h;
            to_v(coupling.quantity + l, term, taylor(point, l));
        }
        return term;
    }

    /// Subtracts that multiple of B's row from the k entries of W that start at `w`.
    HWY_INLINE void subtract_integrals(const Coupling& coupling, std::size_t point, Vector factor, double* w) const {
        if (coupling.quantity >= states) return;
        const double* weights = integrals(coupling.below_top, point);
        for (std::size_t i = 0; i < k; ++i) put(w, i, hn::NegMulAdd(factor, all(weights[i]), get(w, i)));
    }

    const std::size_t first_interval, count, stage_offset;
    const Vector h;

private:
    std::size_t last_interval_;
    const double* taylor_;
    const double* integrals_;
    double* factors_;
};

}  // namespace collocation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

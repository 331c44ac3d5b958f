// One value of mu per lane. Highway compiles this file once per instruction set, and picks one at run time.
#include "propagation.hpp"

#include <algorithm>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shots.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perturbation::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<double> tag;
using Lanes = hn::Vec<hn::ScalableTag<double>>;
using Etas = std::array<Lanes, eta_count>;
constexpr std::size_t lanes = hn::MaxLanes(tag);

/// Below this argument the recurrence is run downward from two series, and above it upward. Each way is stable there.
constexpr double small_argument = 64;
constexpr std::size_t series_terms = 18;
/// The sizes of the misses only speed up the search, so they may stop here.
constexpr double greatest_size = 1e140;

Lanes all(double value) { return hn::Set(tag, value); }

/// eta[m] is the sum of Z^k / (2^k k! (2m + 2k + 1)!!). These are the factors for the last two.
constexpr auto series_factors = [] {
    std::array<std::array<double, series_terms>, 2> factors{};
    for (std::size_t row = 0; row < 2; ++row) {
        const std::size_t m = eta_count - 3 + row;
        double factor = 1;
        for (std::size_t odd = 3; odd <= 2 * m + 1; odd += 2) factor /= static_cast<double>(odd);
        for (std::size_t k = 0; k < series_terms; ++k) {
            factors[row][k] = factor;
            factor /= static_cast<double>(2 * (k + 1) * (2 * m + 2 * k + 3));
        }
    }
    return factors;
}();

// Both ways use eta[m - 2] = Z eta[m] + (2m - 1) eta[m - 1]. For Z > 0 they divide all by xi, which might overflow.

HWY_INLINE void by_series(Lanes z, Etas& eta) {
    const Lanes square = z * z;
    for (std::size_t row = 0; row < 2; ++row) {
        Lanes even = hn::Zero(tag);
        Lanes odd = even;
        for (std::size_t k = series_terms; k > 0; k -= 2) {
            even = hn::MulAdd(even, square, all(series_factors[row][k - 2]));
            odd = hn::MulAdd(odd, square, all(series_factors[row][k - 1]));
        }
        eta[eta_count - 2 + row] = hn::MulAdd(odd, z, even);
    }
    for (std::size_t i = eta_count - 2; i-- > 0;)
        eta[i] = hn::MulAdd(all(static_cast<double>(2 * i + 1)), eta[i + 1], z * eta[i + 2]);
}

HWY_INLINE void by_functions(Lanes z, Etas& eta) {
    const Lanes x = hn::Sqrt(hn::Max(hn::Abs(z), all(small_argument)));
    const auto grows = z > hn::Zero(tag);
    Lanes sine = eta[0] = all(1);
    if (!hn::AllTrue(tag, grows)) {
        const Lanes angle = hn::IfThenZeroElse(grows, x);
        eta[0] = hn::Cos(tag, angle);
        sine = hn::Sin(tag, angle);
    }
    if (!hn::AllFalse(tag, grows)) {
        const Lanes decay = hn::Exp(tag, all(-2) * hn::Min(x, all(30)));
        sine = hn::IfThenElse(grows, (all(1) - decay) / (all(1) + decay), sine);
    }
    const Lanes inverse = all(1) / x;
    const Lanes over_z = hn::CopySign(inverse * inverse, z);
    eta[1] = sine * inverse;
    for (std::size_t i = 2; i < eta_count; ++i)
        eta[i] = hn::NegMulAdd(all(static_cast<double>(2 * i - 3)), eta[i - 1], eta[i - 2]) * over_z;
}

/// Returns what they are still to be multiplied by.
HWY_INLINE Lanes find_etas(Lanes z, Etas& eta) {
    const auto is_small = hn::Abs(z) <= all(small_argument);
    if (hn::AllFalse(tag, is_small)) {
        by_functions(z, eta);
        return all(1);
    }
    by_series(hn::IfThenElseZero(is_small, z), eta);
    if (!hn::AllTrue(tag, is_small)) {
        Etas other;
        by_functions(z, other);
        for (std::size_t i = 0; i < eta_count; ++i) eta[i] = hn::IfThenElse(is_small, eta[i], other[i]);
    }
    return all(1) / hn::Max(eta[0], all(1));
}

struct State {
    Lanes value, slope;
    Lanes zeros = hn::Zero(tag);

    [[nodiscard]] Lanes is_negative() const { return hn::IfThenElseZero(value < hn::Zero(tag), all(1)); }
    /// The quarter of a half wave that Prüfer's angle is in: 1 where the solution heads for zero.
    [[nodiscard]] Lanes quarter() const {
        return hn::IfThenElseZero(hn::Xor(value < hn::Zero(tag), slope < hn::Zero(tag)), all(1));
    }

    /// The signs give the advance of the angle up to whole waves, and the `quarters` of the mean potential give those.
    void move(Lanes a, Lanes b, Lanes c, Lanes d, Lanes quarters) {
        const State before = *this;
        value = hn::MulAdd(a, before.value, b * before.slope);
        slope = hn::MulAdd(c, before.value, d * before.slope);
        const Lanes crossing = hn::Abs(is_negative() - before.is_negative());
        const Lanes advance = quarter() - before.quarter() + crossing + crossing;
        zeros = hn::MulAdd(all(2), hn::Round((quarters - advance) * all(0.25)), zeros + crossing);
    }
};

void shoot_lanes(const Path& path, Lanes mu, double* counts, double* misses) {
    State state{all(path.start[0]), all(path.start[1])};
    Lanes size = all(1);
    Etas eta;
    for (const Step& step : path.steps) {
        const Lanes z = hn::NegMulAdd(all(step.squared_radius), mu, all(step.level));
        const Lanes scale = find_etas(z, eta);
        std::array<Lanes, 8> entries;
        entries.fill(hn::Zero(tag));
        entries[1] = hn::Neg(entries[5] = z * eta[1]);
        for (std::size_t i = 0; i < eta_count; ++i) {
            for (std::size_t entry = 0; entry < entries.size(); ++entry)
                entries[entry] = hn::MulAdd(all(step.factors[i][entry]), eta[i], entries[entry]);
        }
        const Lanes quarters = hn::Sqrt(hn::ZeroIfNegative(hn::Neg(z))) * all(2 / std::numbers::pi);
        state.slope = hn::MulAdd(all(step.entry.of_slope), state.slope, all(step.entry.of_value) * state.value);
        // To the middle by the inverse of the first matrix, whose determinant is 1.
        state.move(entries[3], hn::Neg(entries[2]), hn::Neg(entries[1]), entries[0], quarters);
        state.move(entries[4], entries[6], entries[5], entries[7], quarters);
        const Lanes norm = hn::Abs(state.value) + hn::Abs(state.slope) + all(1 / greatest_size);
        const Lanes inverse = all(1) / norm;
        state.value = state.value * inverse;
        state.slope = state.slope * inverse;
        size = hn::Min(hn::Max(size * norm * scale * scale, all(1 / greatest_size)), all(greatest_size));
    }
    Lanes miss = state.value;
    if (path.end_ratio) {
        miss = hn::NegMulAdd(all(*path.end_ratio), state.value, state.slope);
        state.zeros = state.zeros + hn::Abs(hn::IfThenElseZero(miss < hn::Zero(tag), all(1)) - state.is_negative());
    }
    hn::StoreU(state.zeros, tag, counts);
    hn::StoreU(miss * size, tag, misses);
}

}  // namespace

void shoot_all(const Path& path, std::span<Shot> shots) {
    for (std::size_t first = 0; first < shots.size(); first += lanes) {
        std::array<double, lanes> mu{};
        std::array<double, lanes> counts{};
        std::array<double, lanes> misses{};
        for (std::size_t lane = 0; lane < lanes; ++lane) mu[lane] = shots[std::min(first + lane, shots.size() - 1)].mu;
        shoot_lanes(path, hn::LoadU(tag, mu.data()), counts.data(), misses.data());
        for (std::size_t lane = 0; lane < lanes && first + lane < shots.size(); ++lane)
            shots[first + lane] = {mu[lane], counts[lane], misses[lane]};
    }
}

}  // namespace perturbation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perturbation {

HWY_EXPORT(shoot_all);

void shoot(const Path& path, std::span<Shot> shots) { HWY_DYNAMIC_DISPATCH(shoot_all)(path, shots); }

}  // namespace perturbation
#endif

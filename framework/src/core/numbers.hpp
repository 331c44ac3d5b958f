#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>

namespace bvplab {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// Looks at the exponent bits alone, which lets the loop vectorize.
inline bool all_finite(std::span<const double> values) {
    std::uint64_t carry = 0;
    for (const double value : values) {
        carry |= (__builtin_bit_cast(std::uint64_t, value) & 0x7ff0000000000000U) + 0x0010000000000000U;
    }
    return carry >> 63U == 0;
}

inline double largest_magnitude(std::span<const double> values) {
    double largest = 0;
    for (const double value : values) largest = std::max(largest, std::abs(value));
    return largest;
}

/// A fixed sequence in [0, 1) without a pattern that equations could share: the mixer of SplitMix64.
inline double scattered(std::uint64_t index) {
    std::uint64_t bits = (index + 1) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return static_cast<double>(static_cast<std::int64_t>(bits >> 11U)) * 0x1p-53;
}

}  // namespace bvplab

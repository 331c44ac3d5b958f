#pragma once

#include <cstddef>

/// What a problem file may hold. docs/limits.md lists these.
namespace bvplab::limits {

inline constexpr std::size_t file_bytes = std::size_t{2} << 20U;
inline constexpr std::size_t name_length = 200;
inline constexpr std::size_t key_parts = 64;
inline constexpr std::size_t nesting = 200;
inline constexpr std::size_t derivative_order = 16;
inline constexpr std::size_t equations = 1000;
inline constexpr std::size_t quantities = 2000;
inline constexpr std::size_t breakpoints = 10000;
inline constexpr std::size_t condition_entries = 20'000'000;  ///< Conditions times the values that they could read.
inline constexpr std::size_t table_rows = 20000;
inline constexpr std::size_t coupled_implicit =
    4;  ///< Equations that must be solved together at each point, none of them linearly.
inline constexpr std::size_t operations = 1'500'000;
inline constexpr std::size_t symbolic_steps = 40'000'000;

}  // namespace bvplab::limits

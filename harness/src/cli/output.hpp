#pragma once

#include "cli/arguments.hpp"

#include <nlohmann/json.hpp>

namespace harness {

using Json = nlohmann::ordered_json;

/// On one line. Numbers round-trip, and bytes that are not UTF-8 are replaced.
std::string json_line(const Json& value);

/// Prints rows in aligned columns, the first `left_aligned` of them flush left and the others flush right.
void print_table(const std::vector<Words>& rows, std::size_t left_aligned);
void print_csv(const std::vector<Words>& rows);

/// Writes a line to standard error.
void warn(const std::string& message);

/// Throws bvplab::InputError unless the file could be written. It changes nothing.
void require_writable(const std::string& path);
/// Replaces a file only once its new contents are on the disk, and keeps its permissions. Throws bvplab::InputError.
void write_file(const std::string& path, std::string_view contents);

}  // namespace harness

#pragma once

#include <string>

/// Parts of a method or a mesh as the command line writes it, such as "file:path=nodes.txt".
namespace harness {

std::string plugin_name_in(const std::string& method);

/// The value of its option "path", or nothing.
std::string path_in(const std::string& method);
/// The same method, with that path taken as relative to `folder`.
std::string with_path_under(const std::string& folder, const std::string& method);

}  // namespace harness

#pragma once

#include "cli/arguments.hpp"

#include <bvplab/registry.hpp>

namespace harness {

inline constexpr Flag plugins_flag{
    "plugins", "PATH", "load more plugins: a library, a folder of them, or a Python file; may be repeated", true};

/// Gives the plugins of a Python file. Throws bvplab::InputError.
using ScriptReader = std::vector<bvplab::Plugin> (*)(const std::string& file);
/// The Python package calls this when it is imported. The program alone has no interpreter.
void read_scripts_with(ScriptReader reader);

[[nodiscard]] bool is_script(const std::string& path);

/// Loads a library, a folder of libraries, or a Python file. A fault in the last throws bvplab::InputError.
void load_plugins(bvplab::Registry& registry, const std::string& path);

/// The standard plugins and those of --plugins. Prints the warnings.
bvplab::Registry load_registry(const Words& paths);

}  // namespace harness

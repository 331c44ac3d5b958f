#include "cli/plugins.hpp"

#include "cli/output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace harness {
namespace {

ScriptReader& script_reader() {
    static ScriptReader reader = nullptr;
    return reader;
}

}  // namespace

void read_scripts_with(ScriptReader reader) { script_reader() = reader; }

bool is_script(const std::string& path) { return path.ends_with(".py"); }

void load_plugins(bvplab::Registry& registry, const std::string& path) {
    if (!is_script(path)) return registry.load(path);
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(path, ignored))
        throw bvplab::InputError(fmt::format("there is no file {}.", path));
    if (script_reader() == nullptr) {
        throw bvplab::InputError(
            fmt::format("{} is written in Python, and this bvplab has no interpreter. Use the bvplab command of the "
                        "Python package, which \"pip install .\" in the source folder installs.",
                        path));
    }
    const std::string file = std::filesystem::absolute(path).lexically_normal();
    if (std::ranges::count(registry.plugins(), file, &bvplab::Plugin::library) > 0) return;
    for (bvplab::Plugin& plugin : script_reader()(file)) {
        plugin.library = file;
        registry.add(std::move(plugin));
    }
}

bvplab::Registry load_registry(const Words& paths) {
    bvplab::Registry registry = bvplab::Registry::standard();
    for (const std::string& path : paths) load_plugins(registry, path);
    for (const std::string& warning : registry.warnings()) warn("warning: " + warning);
    return registry;
}

}  // namespace harness

#pragma once

#include <bvplab/plugin.hpp>

#include <span>
#include <string>
#include <vector>

namespace bvplab {

/// The plugins that solves can choose from. Once filled, threads may share it. Libraries are never unloaded.
class BVPLAB_API Registry {
public:
    /// The bundled plugins, and those in the folders that BVPLAB_PLUGIN_PATH lists, separated by colons.
    [[nodiscard]] static Registry standard();

    /// Loads a library, or every *.so in a folder. What cannot be loaded is skipped, with a warning.
    void load(const std::string& path);
    /// Adds a plugin that is part of the program. Throws InputError if its name is taken or it is ill-formed.
    void add(Plugin plugin);

    /// In order of falling priority, then of name.
    [[nodiscard]] std::span<const Plugin> plugins() const { return plugins_; }
    [[nodiscard]] std::span<const std::string> warnings() const { return warnings_; }

private:
    void load_library(const std::string& file);

    std::vector<Plugin> plugins_;
    std::vector<std::string> warnings_;
};

}  // namespace bvplab

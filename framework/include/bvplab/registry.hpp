#pragma once

#include <bvplab/plugin.hpp>

#include <memory>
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
    /// Adds a plugin that is part of the program. It replaces a bundled one of its kind and name, and takes its
    /// priority if that is higher. Throws InputError if another has that name, or it is ill-formed.
    void add(Plugin plugin);

    /// In order of falling priority, then of name.
    [[nodiscard]] std::span<const Plugin> plugins() const { return plugins_; }
    [[nodiscard]] std::span<const std::string> warnings() const { return warnings_; }
    /// The bundled plugins alone, the replaced ones too, with which answers are checked. This one if it has none.
    [[nodiscard]] const Registry& bundled() const { return bundled_ ? *bundled_ : *this; }

private:
    void insert(Plugin plugin);
    void keep_bundled(const Plugin& newcomer);
    void load_library(const std::string& file);

    std::vector<Plugin> plugins_;
    std::vector<std::string> warnings_;
    std::shared_ptr<const Registry> bundled_;  ///< Only once there are plugins of both sorts.
};

}  // namespace bvplab

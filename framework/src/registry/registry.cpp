#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>

namespace bvplab {
namespace {

bool is_plugin_name(std::string_view name) {
    return !name.empty() &&
           name.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_") ==
               std::string_view::npos;
}

}  // namespace

const char* kind_name(PluginKind kind) {
    return std::array{"discretization", "nonlinear", "linear", "problem", "mesh"}.at(static_cast<std::size_t>(kind));
}

const Plugin& find_plugin(const Registry& registry, PluginKind kind, std::string_view method) {
    const std::string_view name = trimmed(method.substr(0, method.find(':')));
    for (const Plugin& plugin : registry.plugins()) {
        if (kind_of(plugin) == kind && plugin.info.name == name) return plugin;
    }
    std::vector<std::string> names;
    std::string hint;
    for (const Plugin& plugin : registry.plugins()) {
        if (kind_of(plugin) == kind) names.push_back(plugin.info.name);
        if (plugin.info.name == name) hint = fmt::format(" That is a {} plugin.", kind_name(kind_of(plugin)));
    }
    for (const auto& [missing, reason] : left_out_plugins()) {
        if (missing == name) hint = fmt::format(" This build leaves it out, since {}.", reason);
    }
    throw InputError(fmt::format("there is no {} plugin \"{}\".{} Loaded: {}.", kind_name(kind), name,
                                 hint.empty() ? did_you_mean(name, names) : hint,
                                 names.empty() ? "none" : fmt::to_string(fmt::join(names, ", "))));
}

Registry Registry::standard() {
    Registry registry;
    registry.load(bundled_folder());
    const char* listed = std::getenv("BVPLAB_PLUGIN_PATH");
    for (const std::string& folder : split(listed != nullptr ? listed : "", ':')) {
        if (!folder.empty()) registry.load(folder);
    }
    return registry;
}

void Registry::load(const std::string& path) {
    std::error_code error;
    if (!std::filesystem::is_directory(path, error)) return load_library(path);
    std::vector<std::string> files;
    for (const auto& entry : std::filesystem::directory_iterator(path, error)) {
        if (entry.path().extension() == ".so") files.push_back(entry.path().string());
    }
    if (files.empty()) {
        warnings_.push_back(
            fmt::format("{}: {}", path, error ? error.message() : "there is no plugin (*.so) in this folder"));
    }
    std::ranges::sort(files);
    for (const std::string& file : files) load_library(file);
}

void Registry::add(Plugin plugin) {
    const PluginInfo& info = plugin.info;
    if (!is_plugin_name(info.name)) {
        throw InputError(fmt::format("\"{}\" is no plugin name: use letters, digits, '-' and '_'", info.name));
    }
    for (const std::string& variant : info.variants) Options(info.options, variant, info.name);
    const auto namesake = std::ranges::find_if(plugins_, [&](const Plugin& other) {
        return kind_of(other) == kind_of(plugin) && other.info.name == info.name;
    });
    if (namesake != plugins_.end() && namesake->is_bundled == plugin.is_bundled) {
        throw InputError(fmt::format("the name \"{}\" is a duplicate: it is already taken by {}", info.name,
                                     namesake->library.empty() ? "the program" : namesake->library));
    }
    keep_bundled(plugin);
    if (namesake != plugins_.end()) {
        const int priority = std::max(info.priority, namesake->info.priority);
        if (plugin.is_bundled) plugin = std::move(*namesake);
        plugin.info.priority = priority;
        plugins_.erase(namesake);
    }
    insert(std::move(plugin));
}

void Registry::keep_bundled(const Plugin& newcomer) {
    const auto is_of_other_sort = [&](const Plugin& plugin) { return plugin.is_bundled != newcomer.is_bundled; };
    if (bundled_ ? !newcomer.is_bundled : std::ranges::none_of(plugins_, is_of_other_sort)) return;
    auto kept = std::make_shared<Registry>();
    for (const Plugin& plugin : bundled().plugins_) {
        if (plugin.is_bundled) kept->insert(plugin);
    }
    if (newcomer.is_bundled) kept->insert(newcomer);
    bundled_ = std::move(kept);
}

void Registry::insert(Plugin plugin) {
    const auto rank = [](const Plugin& p) { return std::pair(-p.info.priority, std::string_view(p.info.name)); };
    const auto place = std::ranges::upper_bound(plugins_, rank(plugin), {}, rank);
    plugins_.insert(place, std::move(plugin));
}

}  // namespace bvplab

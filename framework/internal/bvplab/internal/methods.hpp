#pragma once

#include <bvplab/registry.hpp>

#include <memory>
#include <string_view>

namespace bvplab {

/// The kinds, in the order of the alternatives of Plugin::factory.
enum class PluginKind { discretization, nonlinear, linear, problem };

inline PluginKind kind_of(const Plugin& plugin) { return static_cast<PluginKind>(plugin.factory.index()); }

template <class Interface>
inline constexpr PluginKind kind_for = std::is_same_v<Interface, Discretization>    ? PluginKind::discretization
                                       : std::is_same_v<Interface, NonlinearSolver> ? PluginKind::nonlinear
                                       : std::is_same_v<Interface, LinearSolver>    ? PluginKind::linear
                                                                                    : PluginKind::problem;

/// As on the command line: "discretization", "nonlinear", "linear" or "problem".
BVPLAB_API const char* kind_name(PluginKind kind);

/// The plugin that "name" or "name:options" refers to. Throws InputError if there is none.
BVPLAB_API const Plugin& find_plugin(const Registry& registry, PluginKind kind, std::string_view method);

template <class Interface>
std::unique_ptr<Interface> create(const Plugin& plugin, std::string_view options = {}) {
    auto made = std::get<Factory<Interface>>(plugin.factory)(Options(plugin.info.options, options, plugin.info.name));
    if (!made) throw std::logic_error("the factory of the plugin " + plugin.info.name + " returned nothing");
    return made;
}

/// Makes "name" or "name:option=value,option=value".
template <class Interface>
std::unique_ptr<Interface> create(const Registry& registry, std::string_view method) {
    const std::size_t colon = method.find(':');
    return create<Interface>(find_plugin(registry, kind_for<Interface>, method),
                             colon == std::string_view::npos ? std::string_view() : method.substr(colon + 1));
}

/// The folder that holds libbvplab, from which the bundled plugins and data are found.
BVPLAB_API std::string library_folder();

}  // namespace bvplab

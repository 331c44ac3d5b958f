#pragma once

#include <bvplab/registry.hpp>

#include <map>
#include <memory>
#include <string_view>

namespace bvplab {

/// The kinds, in the order of the alternatives of Plugin::factory.
enum class PluginKind { discretization, nonlinear, linear, problem, mesh };

inline PluginKind kind_of(const Plugin& plugin) { return static_cast<PluginKind>(plugin.factory.index()); }

template <class Interface>
inline constexpr PluginKind kind_for = std::is_same_v<Interface, Discretization>    ? PluginKind::discretization
                                       : std::is_same_v<Interface, NonlinearSolver> ? PluginKind::nonlinear
                                       : std::is_same_v<Interface, LinearSolver>    ? PluginKind::linear
                                       : std::is_same_v<Interface, MeshFamily>      ? PluginKind::mesh
                                                                                    : PluginKind::problem;

/// As on the command line: "discretization", "nonlinear", "linear", "problem" or "mesh".
BVPLAB_API const char* kind_name(PluginKind kind);

/// The plugin that "name" or "name:options" refers to. Throws InputError if there is none.
BVPLAB_API const Plugin& find_plugin(const Registry& registry, PluginKind kind, std::string_view method);

/// With a `problem`, an option may be an expression in its parameters.
template <class Interface>
std::unique_ptr<Interface> create(const Plugin& plugin, std::string_view options = {},
                                  const Problem* problem = nullptr) {
    const PluginInfo& info = plugin.info;
    auto made = std::get<Factory<Interface>>(plugin.factory)(problem != nullptr
                                                                 ? Options(info.options, options, info.name, *problem)
                                                                 : Options(info.options, options, info.name));
    if (!made) throw std::logic_error("the factory of the plugin " + info.name + " returned nothing");
    return made;
}

/// Makes "name" or "name:option=value,option=value".
template <class Interface>
std::unique_ptr<Interface> create(const Registry& registry, std::string_view method, const Problem* problem = nullptr) {
    const std::size_t colon = method.find(':');
    return create<Interface>(find_plugin(registry, kind_for<Interface>, method),
                             colon == std::string_view::npos ? std::string_view() : method.substr(colon + 1), problem);
}

using ExpressionRule = double (*)(const std::string& expression, std::span<const Parameter> parameters);

/// The same problem with more parameters, whose expressions `rule` evaluates.
BVPLAB_API std::unique_ptr<Problem> with_parameters(std::unique_ptr<Problem> problem, std::span<const Parameter> more,
                                                    ExpressionRule rule);

/// The folder that holds libbvplab, from which the bundled plugins and data are found.
BVPLAB_API std::string library_folder();
std::string bundled_folder();
/// The bundled plugins that this build lacks, each with the reason.
BVPLAB_API std::map<std::string, std::string> left_out_plugins();
/// For the build: see registry/description.hpp. Throws InputError.
BVPLAB_API void write_description(const std::string& library);

}  // namespace bvplab

#pragma once

#include <bvplab/eigensolver.hpp>
#include <bvplab/mesh_family.hpp>
#include <bvplab/nonlinear_solver.hpp>
#include <bvplab/options.hpp>
#include <bvplab/samples.hpp>

#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace bvplab {

struct PluginInfo {
    std::string name;  ///< Letters, digits, '-' and '_'. It replaces a bundled plugin of its kind and name.
    std::string summary;
    std::vector<Option> options{};  ///< A problem's options are its parameters.
    /// The option settings that a study runs, such as "boundary=one-sided". "" is the defaults, and so is no entry.
    std::vector<std::string> variants{};
    std::string version = "1";
    /// Of the methods that apply, the one with the highest priority is taken when the user names none.
    int priority = 0;
};

template <class Interface>
using Factory = std::function<std::unique_ptr<Interface>(const Options&)>;

struct Plugin {
    PluginInfo info;
    /// The alternative that it holds is the plugin's kind. Factories may be called from several threads at once.
    std::variant<Factory<Discretization>, Factory<NonlinearSolver>, Factory<LinearSolver>, Factory<Problem>,
                 Factory<MeshFamily>>
        factory;
    std::string library{};        ///< The file that it was loaded from, if any.
    bool is_bundled = false;      ///< Set by the Registry.
    bool is_eigensolver = false;  ///< Its factory makes an Eigensolver. Set by make_plugin().
};

/// Describes a class derived from one of the five interfaces, with a default constructor or one from Options.
template <class Method>
Plugin make_plugin(PluginInfo info) {
    const auto create = []([[maybe_unused]] const Options& options) {
        if constexpr (std::is_constructible_v<Method, const Options&>) {
            return std::make_unique<Method>(options);
        } else {
            return std::make_unique<Method>();
        }
    };
    return {std::move(info), create, {}, false, std::is_base_of_v<Eigensolver, Method>};
}

/// Describes a problem that a function makes from its parameters.
inline Plugin make_plugin(PluginInfo info, Factory<Problem> create) { return {std::move(info), std::move(create)}; }

/// Not for users: it may change in any release.
namespace detail {

/// Changes whenever plugins must be compiled again. The loader refuses a library built for another.
inline constexpr int plugin_interface_version = 2;

/// Tells apart the standard library modes whose containers cannot be exchanged.
inline constexpr int standard_library_layout = 1000 * sizeof(std::string) + sizeof(std::vector<int>);

}  // namespace detail
}  // namespace bvplab

/// Defines a library's entry point. Write it once, outside any namespace:
///
///     BVPLAB_PLUGIN(plugins) { plugins.push_back(bvplab::make_plugin<Numerov>({"numerov", "Numerov's method"})); }
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a parameter's name
#define BVPLAB_PLUGIN(plugins)                                                       \
    extern "C" BVPLAB_API void bvplab_plugin_versions(int* interface, int* layout) { \
        *interface = ::bvplab::detail::plugin_interface_version;                     \
        *layout = ::bvplab::detail::standard_library_layout;                         \
    }                                                                                \
    extern "C" BVPLAB_API void bvplab_plugin_register(std::vector<::bvplab::Plugin>& plugins)
// NOLINTEND(bugprone-macro-parentheses)

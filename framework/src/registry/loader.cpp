// Opens plugin libraries with Boost.DLL.
#include "registry/description.hpp"

#include <bvplab/internal/methods.hpp>

#include <fmt/format.h>
#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>

#include <dlfcn.h>
#include <link.h>
#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <mutex>

namespace bvplab {
namespace {

/// The dynamic loader dies of SIGBUS on a truncated library, so first check that the section table, which comes
/// last, is all there.
void require_whole_library(const std::filesystem::path& file) {
    ElfW(Ehdr) header{};
    std::ifstream stream(file, std::ios::binary);
    if (!stream) throw InputError("it cannot be read");
    stream.read(reinterpret_cast<char*>(&header), sizeof header);
    if (file.extension() == ".py") throw InputError("a method in Python must be named with --plugins");
    if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) throw InputError("it is not a shared library");
    if (!stream || header.e_shoff + std::uintmax_t{header.e_shnum} * header.e_shentsize > file_size(file)) {
        throw InputError("the library is truncated; build or copy it again");
    }
}

std::vector<Plugin> plugins_in(const std::filesystem::path& file) {
    require_whole_library(file);
    // RTLD_NOW turns a missing symbol into an error here rather than a crash later. RTLD_NODELETE keeps the code
    // of the plugin's objects and exceptions in memory for as long as any may live.
    boost::dll::shared_library library;
    std::error_code failure;
    library.load(file, failure, static_cast<boost::dll::load_mode::type>(RTLD_NOW | RTLD_NODELETE));
    if (failure) {
        // Boost's code is the same for every cause.
        const char* cause = dlerror();
        throw InputError(cause != nullptr ? cause : "it cannot be loaded");
    }
    if (!library.has("bvplab_plugin_versions") || !library.has("bvplab_plugin_register")) {
        throw InputError("it is not a bvplab plugin: it has no BVPLAB_PLUGIN entry point");
    }
    int interface = 0;
    int layout = 0;
    library.get<void(int*, int*)>("bvplab_plugin_versions")(&interface, &layout);
    if (interface != detail::plugin_interface_version) {
        throw InputError(
            fmt::format("it was built for plugin interface version {}, and this is version {}; build it again",
                        interface, detail::plugin_interface_version));
    }
    if (layout != detail::standard_library_layout) {
        throw InputError("it was built with another standard library layout, such as _GLIBCXX_DEBUG; build it without");
    }
    std::vector<Plugin> plugins;
    library.get<void(std::vector<Plugin>&)>("bvplab_plugin_register")(plugins);
    if (plugins.empty()) throw InputError("its BVPLAB_PLUGIN entry point adds no plugin");
    return plugins;
}

std::filesystem::path description_beside(std::filesystem::path library) { return library.replace_extension(".about"); }

/// A library that is loaded when the first of its methods is made.
class DeferredLibrary {
public:
    explicit DeferredLibrary(std::string file) : file_(std::move(file)) {}

    template <class Interface>
    std::unique_ptr<Interface> make(const std::string& name, const Options& options) {
        std::call_once(is_loaded_, [&] {
            try {
                plugins_ = plugins_in(file_);
            } catch (const InputError& error) {
                trouble_ = error.what();
            }
        });
        for (const Plugin& plugin : plugins_) {
            const auto* factory = std::get_if<Factory<Interface>>(&plugin.factory);
            if (factory != nullptr && plugin.info.name == name) return (*factory)(options);
        }
        throw InputError(fmt::format("the plugin {} cannot be loaded from {}: {}", name, file_, trouble_));
    }

private:
    std::string file_;
    std::once_flag is_loaded_;
    std::vector<Plugin> plugins_;
    std::string trouble_ = "the library is not the one that was built";
};

std::vector<Plugin> bundled_plugins_in(const std::string& file) {
    std::ifstream description(description_beside(file));
    std::vector<Plugin> plugins = read_description(description);
    if (plugins.empty()) return plugins_in(file);
    require_whole_library(file);
    const auto library = std::make_shared<DeferredLibrary>(file);
    for (Plugin& plugin : plugins) {
        const auto defer = [&]<class Interface>(Factory<Interface>& factory) {
            factory = [library, name = plugin.info.name](const Options& options) {
                return library->make<Interface>(name, options);
            };
        };
        std::visit(defer, plugin.factory);
    }
    return plugins;
}

}  // namespace

void write_description(const std::string& library) {
    const std::string text = description_of(plugins_in(library));
    if (!(std::ofstream(description_beside(library)) << text << std::flush))
        throw InputError("cannot write " + description_beside(library).string());
}

std::map<std::string, std::string> left_out_plugins() {
    std::map<std::string, std::string> reasons;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(bundled_folder(), ignored)) {
        if (entry.path().extension() == ".left-out")
            std::getline(std::ifstream(entry.path()), reasons[entry.path().stem()]);
    }
    return reasons;
}

std::string library_folder() {
    return std::filesystem::canonical(boost::dll::this_line_location()).parent_path().string();
}

std::string bundled_folder() { return library_folder() + "/bvplab/plugins"; }

void Registry::load_library(const std::string& file) {
    const auto attempt = [&](const auto& step) {
        try {
            step();
        } catch (const std::exception& error) {
            warnings_.push_back(fmt::format("skipped {}: {}", file, error.what()));
        } catch (...) {
            warnings_.push_back(fmt::format("skipped {}: it threw an exception while loading", file));
        }
    };
    attempt([&] {
        if (!std::filesystem::is_regular_file(file)) throw InputError("there is no such library or folder");
        const std::string path = std::filesystem::canonical(file).string();
        const auto holds_it = [&](const Registry& r) {
            return std::ranges::count(r.plugins_, path, &Plugin::library) > 0;
        };
        if (holds_it(*this) || holds_it(bundled())) return;
        std::error_code ignored;
        const bool is_bundled =
            std::filesystem::equivalent(std::filesystem::path(file).parent_path(), bundled_folder(), ignored);
        for (Plugin& plugin : is_bundled ? bundled_plugins_in(path) : plugins_in(path)) {
            plugin.library = path;
            plugin.is_bundled = is_bundled;
            attempt([&] { add(std::move(plugin)); });
        }
    });
}

}  // namespace bvplab

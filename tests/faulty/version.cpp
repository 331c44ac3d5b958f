// A library from a release with another plugin interface.
#include <bvplab/plugin.hpp>

extern "C" BVPLAB_API void bvplab_plugin_versions(int* interface, int* layout) {
    *interface = bvplab::detail::plugin_interface_version + 1;
    *layout = bvplab::detail::standard_library_layout;
}

extern "C" BVPLAB_API void bvplab_plugin_register(std::vector<bvplab::Plugin>& /*plugins*/) { std::abort(); }

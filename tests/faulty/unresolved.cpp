// A library that needs a symbol which nothing provides.
#include <bvplab/plugin.hpp>

extern "C" void nowhere_defined();

BVPLAB_PLUGIN(plugins) {
    nowhere_defined();
    plugins.clear();
}

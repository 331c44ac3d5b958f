# Gives the library bvplab::bvplab, the program bvplab::program, and the function bvplab_add_plugin().
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 NO_MODULE)
include("${CMAKE_CURRENT_LIST_DIR}/bvplabTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/BvplabAddPlugin.cmake")

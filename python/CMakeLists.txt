execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
nanobind_add_module(bvplab_python NB_STATIC NB_SUPPRESS_WARNINGS ${sources})
target_compile_options(nanobind-static PRIVATE -w)
bvplab_compile_by_folder(bvplab_python)
target_link_libraries(bvplab_python PRIVATE bvplab_harness)
target_compile_definitions(bvplab_python PRIVATE BVPLAB_VERSION="${PROJECT_VERSION}")
add_dependencies(bvplab_python bvplab_program)
set(package ${CMAKE_CURRENT_BINARY_DIR}/bvplab)
set_target_properties(bvplab_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH "$ORIGIN/lib")

if(SKBUILD)
  install(TARGETS bvplab_python LIBRARY DESTINATION .)
  include(Licences.cmake)
else()
  # With python/ of the build tree on its path, Python imports the package as it is being worked on.
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/bvplab bvplab/*.py)
  file(MAKE_DIRECTORY ${package})
  foreach(module IN LISTS modules)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/bvplab/${module} ${package}/${module} SYMBOLIC)
  endforeach()
endif()

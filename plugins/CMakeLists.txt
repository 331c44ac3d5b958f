set(plugin_folder ${PROJECT_BINARY_DIR}/${BVPLAB_PLUGIN_FOLDER})

add_executable(bvplab_describe describe.cpp)
target_link_libraries(bvplab_describe PRIVATE bvplab_framework_internal)
set_target_properties(bvplab_describe PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# A bundled plugin sees the framework's public headers and the libraries named here, as an outside one would.
function(bundled_plugin kind name)
  file(GLOB sources CONFIGURE_DEPENDS ${kind}/${name}/*.cpp)
  set(target bvplab_plugin_${name})
  add_library(${target} MODULE ${sources})
  bvplab_compile_by_folder(${target})
  target_include_directories(${target} PRIVATE ${kind}/${name})
  target_link_libraries(${target} PRIVATE bvplab::framework fmt::fmt ${ARGN})
  set_target_properties(${target} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} INSTALL_RPATH "$ORIGIN/../.."
    LIBRARY_OUTPUT_DIRECTORY ${plugin_folder})
  install(TARGETS ${target} LIBRARY DESTINATION ${BVPLAB_PLUGIN_FOLDER})
  # Without a description, a library is loaded when the program starts.
  if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
    add_dependencies(${target} bvplab_describe)
    add_custom_command(TARGET ${target} POST_BUILD COMMAND bvplab_describe $<TARGET_FILE:${target}> VERBATIM)
    install(FILES ${plugin_folder}/${name}.about DESTINATION ${BVPLAB_PLUGIN_FOLDER})
  endif()
  # Whatever links the library needs the plugins when it runs.
  add_dependencies(bvplab_library ${target})
endfunction()

bundled_plugin(discretization collocation bvplab_highway Boost::headers)
bundled_plugin(discretization fd Eigen3::Eigen)
bundled_plugin(discretization shooting Boost::headers)
bundled_plugin(discretization galerkin Boost::headers)
bundled_plugin(discretization chebyshev Eigen3::Eigen)
bundled_plugin(discretization perturbation bvplab_highway Boost::headers)
bundled_plugin(mesh uniform)
bundled_plugin(mesh file)
bundled_plugin(mesh layer-adapted Boost::headers Eigen3::Eigen)
bundled_plugin(nonlinear newton)
bundled_plugin(nonlinear broyden)
bundled_plugin(nonlinear substitution)
bundled_plugin(nonlinear secant)
bundled_plugin(nonlinear bracket Boost::headers)
bundled_plugin(linear abd bvplab_highway Boost::headers)
bundled_plugin(linear thomas Eigen3::Eigen)
bundled_plugin(linear gauss-seidel)
bundled_plugin(linear sparse-lu Eigen3::Eigen)

if(BVPLAB_WITHOUT_KINSOL)
  file(REMOVE ${plugin_folder}/kinsol.so ${plugin_folder}/kinsol.about)
  file(WRITE ${plugin_folder}/kinsol.left-out "${BVPLAB_WITHOUT_KINSOL}\n")
  install(FILES ${plugin_folder}/kinsol.left-out DESTINATION ${BVPLAB_PLUGIN_FOLDER})
else()
  file(REMOVE ${plugin_folder}/kinsol.left-out)
  bundled_plugin(nonlinear kinsol SUNDIALS::kinsol SUNDIALS::nvecserial)
endif()

set_source_files_properties(discretization/collocation/kernels.cpp discretization/perturbation/shots.cpp
  linear/abd/wide_panel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

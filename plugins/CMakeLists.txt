# A bundled plugin sees the framework's public headers and the libraries named here, as an outside one would.
function(bundled_plugin kind name)
  file(GLOB sources CONFIGURE_DEPENDS ${kind}/${name}/*.cpp)
  set(target bvplab_plugin_${name})
  add_library(${target} MODULE ${sources})
  target_include_directories(${target} PRIVATE ${kind}/${name})
  target_link_libraries(${target} PRIVATE bvplab::framework fmt::fmt ${ARGN})
  set_target_properties(${target} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} INSTALL_RPATH "$ORIGIN/../.."
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${BVPLAB_PLUGIN_FOLDER})
  install(TARGETS ${target} LIBRARY DESTINATION ${BVPLAB_PLUGIN_FOLDER})
  # Whatever links the library needs the plugins when it runs.
  add_dependencies(bvplab_library ${target})
endfunction()

find_package(SUNDIALS REQUIRED COMPONENTS kinsol nvecserial)

bundled_plugin(discretization collocation hwy::hwy Boost::headers)
bundled_plugin(discretization fd Eigen3::Eigen)
bundled_plugin(discretization shooting Boost::headers)
bundled_plugin(discretization galerkin Boost::headers)
bundled_plugin(discretization chebyshev Eigen3::Eigen)
bundled_plugin(mesh uniform)
bundled_plugin(mesh file)
bundled_plugin(mesh layer-adapted Boost::headers Eigen3::Eigen)
bundled_plugin(nonlinear newton)
bundled_plugin(nonlinear broyden)
bundled_plugin(nonlinear kinsol SUNDIALS::kinsol SUNDIALS::nvecserial)
bundled_plugin(nonlinear substitution)
bundled_plugin(nonlinear secant)
bundled_plugin(nonlinear bracket Boost::headers)
bundled_plugin(linear abd)
bundled_plugin(linear thomas Eigen3::Eigen)
bundled_plugin(linear gauss-seidel)
bundled_plugin(linear sparse-lu Eigen3::Eigen)

set_source_files_properties(discretization/collocation/kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(bvplab_problems_objects OBJECT ${sources})
bvplab_compile_by_folder(bvplab_problems_objects)
target_compile_definitions(bvplab_problems_objects PRIVATE BVPLAB_DATA_FROM_LIBRARY="../${BVPLAB_DATA_FOLDER}")
target_include_directories(bvplab_problems_objects PUBLIC include internal src)
target_link_libraries(bvplab_problems_objects
  PUBLIC bvplab_framework_internal Boost::headers Eigen3::Eigen fmt::fmt bvplab_highway tomlplusplus::tomlplusplus)
set_source_files_properties(src/graph/batch_runner.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(bvplab_problems SHARED)
set_target_properties(bvplab_problems PROPERTIES EXPORT_NAME problems SOVERSION 1)
target_include_directories(bvplab_problems
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(bvplab_problems PUBLIC bvplab::framework PRIVATE bvplab_problems_objects)

add_library(bvplab_problems_internal INTERFACE)
target_include_directories(bvplab_problems_internal INTERFACE internal)
target_link_libraries(bvplab_problems_internal
  INTERFACE bvplab_problems bvplab_framework_internal tomlplusplus::tomlplusplus)

# The target that users link.
add_library(bvplab_library INTERFACE)
add_library(bvplab::bvplab ALIAS bvplab_library)
set_target_properties(bvplab_library PROPERTIES EXPORT_NAME bvplab)
target_link_libraries(bvplab_library INTERFACE bvplab::framework bvplab_problems Eigen3::Eigen)

bvplab_data_folder(catalogue)
install(TARGETS bvplab_problems bvplab_library EXPORT bvplab LIBRARY DESTINATION lib ${BVPLAB_NAMELINK})
install(DIRECTORY include/ DESTINATION include)

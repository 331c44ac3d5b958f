file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(bvplab_harness STATIC ${sources})
target_include_directories(bvplab_harness PUBLIC src)
target_compile_definitions(bvplab_harness PRIVATE
  BVPLAB_VERSION="${PROJECT_VERSION}" BVPLAB_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
target_link_libraries(bvplab_harness
  PUBLIC bvplab_problems_internal bvplab_reports fmt::fmt
  PRIVATE Boost::program_options benchmark::benchmark)

add_executable(bvplab_program main.cpp)
set_target_properties(bvplab_program PROPERTIES OUTPUT_NAME bvplab EXPORT_NAME program)
target_link_libraries(bvplab_program PRIVATE bvplab_harness)
add_executable(bvplab::program ALIAS bvplab_program)
add_dependencies(bvplab_program bvplab_library)
install(TARGETS bvplab_program EXPORT bvplab RUNTIME DESTINATION bin)
bvplab_data_folder(templates)
bvplab_data_folder(trials)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(bvplab_harness STATIC ${sources})
bvplab_compile_by_folder(bvplab_harness)
target_include_directories(bvplab_harness PUBLIC src)
target_compile_definitions(bvplab_harness PRIVATE
  BVPLAB_VERSION="${PROJECT_VERSION}" BVPLAB_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
target_link_libraries(bvplab_harness
  PUBLIC bvplab_problems_internal bvplab_reports fmt::fmt
  PRIVATE Boost::program_options ${CMAKE_DL_LIBS})

add_library(bvplab_timer MODULE timer/timer.cpp)
target_include_directories(bvplab_timer PRIVATE src)
target_link_libraries(bvplab_timer PRIVATE benchmark::benchmark)
set_target_properties(bvplab_timer PROPERTIES
  PREFIX "" OUTPUT_NAME timer LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/bvplab)
install(TARGETS bvplab_timer LIBRARY DESTINATION lib/bvplab)

add_executable(bvplab_program main.cpp)
set_target_properties(bvplab_program PROPERTIES OUTPUT_NAME bvplab EXPORT_NAME program)
target_link_libraries(bvplab_program PRIVATE bvplab_harness)
add_executable(bvplab::program ALIAS bvplab_program)
add_dependencies(bvplab_program bvplab_library bvplab_timer)
install(TARGETS bvplab_program EXPORT bvplab RUNTIME DESTINATION bin)
bvplab_data_folder(templates)
bvplab_data_folder(trials)

find_package(GTest REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
include(GoogleTest)

# Plugins with one fault each, which studies and the conformance suite must survive and name.
function(faulty_plugin name)
  add_library(faulty_${name} MODULE faulty/${name}.cpp)
  target_link_libraries(faulty_${name} PRIVATE bvplab::framework)
  set_target_properties(faulty_${name} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/faulty)
endfunction()
foreach(name discretization linear mesh nonlinear version unresolved)
  faulty_plugin(${name})
endforeach()

add_library(example_hybrid MODULE ../examples/hybrid/hybrid.cpp)
target_link_libraries(example_hybrid PRIVATE bvplab::framework)
set_target_properties(example_hybrid PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)

# A plugin's source as it was at a release.
add_library(released_numerov MODULE released/1/numerov.cpp)
target_link_libraries(released_numerov PRIVATE bvplab::framework)
set_target_properties(released_numerov PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/released)

# Where a build leaves KINSOL out, Newton's method takes its place.
set(kinsol kinsol)
if(BVPLAB_WITHOUT_KINSOL)
  set(kinsol newton)
endif()

function(test_program name)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_executable(${name} ${sources})
  bvplab_compile_by_folder(${name})
  target_include_directories(${name} PRIVATE .)
  target_compile_options(${name} PRIVATE -O0)
  target_compile_definitions(${name} PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" BUILD_FOLDER="${PROJECT_BINARY_DIR}")
  target_compile_definitions(${name} PRIVATE KINSOL="${kinsol}")
  target_link_libraries(${name} PRIVATE GTest::gmock_main fmt::fmt nlohmann_json::nlohmann_json)
  add_dependencies(${name} bvplab_program faulty_discretization faulty_linear faulty_mesh faulty_nonlinear
    faulty_version faulty_unresolved released_numerov example_hybrid)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endfunction()

test_program(solver_tests framework plugins)
target_link_libraries(solver_tests PRIVATE bvplab::bvplab bvplab_problems_internal bvplab_highway Boost::headers)
test_program(framework_unit_tests framework/units)
target_sources(framework_unit_tests PRIVATE $<TARGET_OBJECTS:bvplab_problems_objects>)
target_include_directories(framework_unit_tests PRIVATE ../problems/include ../problems/internal ../problems/src)
target_link_libraries(framework_unit_tests PRIVATE bvplab_framework_objects bvplab_highway tomlplusplus::tomlplusplus)
test_program(reader_tests problems)
target_link_libraries(reader_tests PRIVATE bvplab_problems_objects ${RAPIDCHECK_LIBRARY})
test_program(program_tests harness reports)
target_link_libraries(program_tests PRIVATE bvplab_harness)

if(BVPLAB_PYTHON)
  add_test(NAME Python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(Python PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python TIMEOUT 1200 COST 500)
  add_test(NAME Packaging.wheel
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/wheel ${PROJECT_BINARY_DIR} ${kinsol} ${Python_EXECUTABLE})
  set_tests_properties(Packaging.wheel PROPERTIES TIMEOUT 1200 COST 1000)
endif()

# Each of these builds other projects against this one, outside the checkout.
if(NOT BVPLAB_SANITIZE)
  foreach(way installed debian fetched)
    add_test(NAME Packaging.${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/${way} ${PROJECT_BINARY_DIR} ${kinsol})
    set_tests_properties(Packaging.${way} PROPERTIES TIMEOUT 1200 COST 1000)
  endforeach()
endif()

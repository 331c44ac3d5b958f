cmake_minimum_required(VERSION 3.22)
# C is enabled for SUNDIALS, whose builds with MPI ask for it.
project(bvplab VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "A framework for boundary value problems of ordinary differential equations")

option(BVPLAB_TESTS "Build the tests" OFF)
option(BVPLAB_BENCHMARKS "Build the kernel benchmarks" OFF)
option(BVPLAB_FUZZERS "Build the libFuzzer targets (needs Clang)" OFF)
option(BVPLAB_WERROR "Treat warnings as errors" OFF)
set(BVPLAB_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

include(cmake/Settings.cmake)
include(cmake/BvplabAddPlugin.cmake)

add_subdirectory(framework)
add_subdirectory(problems)
add_subdirectory(plugins)
add_subdirectory(reports)
add_subdirectory(harness)
bvplab_data_folder(examples)
include(cmake/Package.cmake)

if(BVPLAB_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(BVPLAB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(BVPLAB_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()

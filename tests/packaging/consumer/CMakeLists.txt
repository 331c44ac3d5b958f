cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(bvplab GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
FetchContent_MakeAvailable(bvplab)

add_executable(threads threads.cpp)
target_link_libraries(threads PRIVATE bvplab::bvplab)

cmake_minimum_required(VERSION 3.22)
project(rod LANGUAGES CXX)

find_package(bvplab 1 REQUIRED)
add_executable(rod rod.cpp)
target_link_libraries(rod PRIVATE bvplab::bvplab)

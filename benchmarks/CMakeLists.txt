add_executable(bvplab_benchmarks kernels.cpp)
target_link_libraries(bvplab_benchmarks PRIVATE bvplab::bvplab bvplab_problems_internal benchmark::benchmark)

add_executable(bvplab_plain_loops plain_loops.cpp)
target_link_libraries(bvplab_plain_loops PRIVATE bvplab::bvplab Boost::headers benchmark::benchmark)

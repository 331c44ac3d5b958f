add_executable(bvplab_benchmarks kernels.cpp)
target_link_libraries(bvplab_benchmarks PRIVATE bvplab::bvplab bvplab_problems_internal benchmark::benchmark)

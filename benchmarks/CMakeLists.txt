add_executable(bvplab_benchmarks kernels.cpp)
target_link_libraries(bvplab_benchmarks PRIVATE bvplab::bvplab bvplab_framework_internal benchmark::benchmark)

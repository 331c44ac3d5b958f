file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
add_library(bvplab_reports STATIC ${sources})
target_include_directories(bvplab_reports PUBLIC include PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(bvplab_reports PUBLIC nlohmann_json::nlohmann_json PRIVATE fmt::fmt)

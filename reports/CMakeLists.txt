file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(bvplab_reports STATIC ${sources})
bvplab_compile_by_folder(bvplab_reports)
target_include_directories(bvplab_reports PUBLIC include PRIVATE src ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(bvplab_reports PUBLIC nlohmann_json::nlohmann_json PRIVATE fmt::fmt)

# The page's style and script are compiled in, so that a report is one file.
file(READ src/page.css page_style)
file(READ src/page.js page_script)
configure_file(src/page_assets.hpp.in page_assets.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/page.css src/page.js)

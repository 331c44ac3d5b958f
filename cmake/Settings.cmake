# What all of the project's targets share. The build tree has the layout of an installation, so that the libraries
# find the plugins and the catalogue in the same way in both.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  add_compile_options(-O2)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(BVPLAB_PLUGIN_FOLDER lib/bvplab/plugins)
set(BVPLAB_DATA_FOLDER share/bvplab)
# A wheel holds no links, and would hold a library twice instead.
set(BVPLAB_NAMELINK "")
if(SKBUILD)
  set(BVPLAB_NAMELINK NAMELINK_SKIP)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_INSTALL_RPATH "$ORIGIN/../lib")
# Libraries from a module or an environment are found again without it.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -fno-math-errno -fno-plt -fno-semantic-interposition)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 warns falsely of the copies in "text" + std::string (its bug 105651) and in Boost's small_vector.
  add_compile_options(-Wno-restrict -Wno-stringop-overread)
endif()
if(BVPLAB_WERROR)
  add_compile_options(-Werror)
endif()
if(BVPLAB_SANITIZE)
  add_compile_options(-fsanitize=${BVPLAB_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${BVPLAB_SANITIZE})
endif()
if(BVPLAB_FUZZERS)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Most of a file's time goes into the libraries' headers, so the files of a folder are compiled as one. Their local names
# must therefore differ.
function(bvplab_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${BVPLAB_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# Makes a folder of data appear in the build tree and in an installation.
function(bvplab_data_folder name)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${BVPLAB_DATA_FOLDER})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${name} ${PROJECT_BINARY_DIR}/${BVPLAB_DATA_FOLDER}/${name} SYMBOLIC)
  install(DIRECTORY ${name} DESTINATION ${BVPLAB_DATA_FOLDER} USE_SOURCE_PERMISSIONS)
endfunction()

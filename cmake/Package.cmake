# The CMake package, for an installation and for the build tree, and the Debian package.
include(CMakePackageConfigHelpers)

set(package_folder lib/cmake/bvplab)
configure_file(cmake/bvplabConfig.cmake ${package_folder}/bvplabConfig.cmake COPYONLY)
configure_file(cmake/BvplabAddPlugin.cmake ${package_folder}/BvplabAddPlugin.cmake COPYONLY)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/${package_folder}/bvplabConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion)
export(EXPORT bvplab NAMESPACE bvplab:: FILE ${PROJECT_BINARY_DIR}/${package_folder}/bvplabTargets.cmake)

install(EXPORT bvplab NAMESPACE bvplab:: FILE bvplabTargets.cmake DESTINATION ${package_folder})
install(FILES cmake/bvplabConfig.cmake cmake/BvplabAddPlugin.cmake
  ${PROJECT_BINARY_DIR}/${package_folder}/bvplabConfigVersion.cmake DESTINATION ${package_folder})
install(FILES README.md DESTINATION share/doc/bvplab)
install(DIRECTORY docs examples DESTINATION share/doc/bvplab)

if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The bvplab developers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4)")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++, make")
  include(CPack)
endif()

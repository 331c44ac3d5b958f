# A wheel holds other people's libraries: compiled in, or added by auditwheel. Their licences go into its metadata, from
# the files that came with them.
set(licences ${SKBUILD_METADATA_DIR}/licenses)

file(GLOB nanobind_licence ${nanobind_ROOT}/../../nanobind-*.dist-info/licenses/LICENSE)
install(FILES ${nanobind_licence} DESTINATION ${licences}/nanobind)
# nanobind holds this library, whose licence heads each of its files.
file(READ ${nanobind_ROOT}/../ext/robin_map/include/tsl/robin_map.h text)
string(FIND "${text}" "*/" end)
string(SUBSTRING "${text}" 0 ${end} text)
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/robin-map/LICENSE "${text}*/\n")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/robin-map/LICENSE DESTINATION ${licences}/robin-map)

if(NOT BVPLAB_WITHOUT_KINSOL)
  list(APPEND BVPLAB_LIBRARY_PACKAGES libsundials-dev)
endif()
foreach(name IN LISTS BVPLAB_LIBRARY_PACKAGES)
  # That package only names the one of Boost's version.
  string(REPLACE "libboost-program-options" "libboost${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR}" name ${name})
  if(NOT EXISTS /usr/share/doc/${name}/copyright)
    message(WARNING "The licence of ${name} was not found. Add it before you pass this wheel on.")
    continue()
  endif()
  file(READ /usr/share/doc/${name}/copyright text)
  # Debian's file refers to the long licences.
  string(REGEX MATCHALL "/usr/share/common-licenses/[-.0-9A-Za-z]*[0-9A-Za-z]" common "${text}")
  foreach(file IN LISTS common ITEMS /usr/share/doc/${name}/copyright)
    if(EXISTS ${file})
      file(REAL_PATH ${file} file)
      install(FILES ${file} DESTINATION ${licences}/${name})
    endif()
  endforeach()
endforeach()

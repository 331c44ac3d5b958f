# bvplab_add_plugin(NAME SOURCE...) builds the plugin library NAME.so in the folder "plugins" of the build tree.
function(bvplab_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE bvplab::bvplab)
  # Hidden visibility keeps the plugin's inline functions its own, whatever flags it is compiled with.
  set_target_properties(${name} PROPERTIES
    PREFIX ""
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON
    LIBRARY_OUTPUT_DIRECTORY "$<1:${CMAKE_BINARY_DIR}/plugins>")
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
# The unit tests link the objects, since the shared library hides all that is not public.
add_library(bvplab_framework_objects OBJECT ${sources})
bvplab_compile_by_folder(bvplab_framework_objects)
target_compile_definitions(bvplab_framework_objects PRIVATE BOOST_DLL_USE_STD_FS)
target_include_directories(bvplab_framework_objects PUBLIC include internal src)
target_include_directories(bvplab_framework_objects SYSTEM PRIVATE ${SPECTRA_INCLUDE_DIR})
target_link_libraries(bvplab_framework_objects PUBLIC Boost::headers Eigen3::Eigen fmt::fmt Threads::Threads ${CMAKE_DL_LIBS})
# GCC 12 warns falsely inside Spectra, although that is a system header.
target_compile_options(bvplab_framework_objects PRIVATE
  $<$<AND:$<CXX_COMPILER_ID:GNU>,$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,12>>:-Wno-use-after-free>)

add_library(bvplab_framework SHARED)
add_library(bvplab::framework ALIAS bvplab_framework)
set_target_properties(bvplab_framework PROPERTIES OUTPUT_NAME bvplab EXPORT_NAME framework SOVERSION 1)
target_compile_features(bvplab_framework PUBLIC cxx_std_20)
target_include_directories(bvplab_framework
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(bvplab_framework PRIVATE bvplab_framework_objects)
target_link_options(bvplab_framework PRIVATE LINKER:-Bsymbolic-functions)

# What the project's other parts share with the framework, and users do not get.
add_library(bvplab_framework_internal INTERFACE)
target_include_directories(bvplab_framework_internal INTERFACE internal)
target_link_libraries(bvplab_framework_internal INTERFACE bvplab::framework)

install(TARGETS bvplab_framework EXPORT bvplab LIBRARY DESTINATION lib ${BVPLAB_NAMELINK})
install(DIRECTORY include/ DESTINATION include)

# The libraries, each from its oldest version that works. Several of them refuse a request for an older major version,
# so the version is compared here.
macro(bvplab_find name oldest)
  find_package(${name} REQUIRED CONFIG ${ARGN})
  if(${name}_VERSION VERSION_LESS ${oldest})
    message(FATAL_ERROR "${name} ${${name}_VERSION} is too old: bvplab needs ${oldest} or later. "
      "docs/installing.md says how to get newer libraries, also without root.")
  endif()
endmacro()

bvplab_find(Boost 1.74 COMPONENTS program_options)
bvplab_find(Eigen3 3.4)
bvplab_find(fmt 9)
bvplab_find(hwy 1.0.3)
bvplab_find(nlohmann_json 3.11)
bvplab_find(tomlplusplus 3.3)
bvplab_find(benchmark 1.7)
find_path(SPECTRA_INCLUDE_DIR Spectra/GenEigsSolver.h REQUIRED)

# The kernels keep vectors in structs and count on a width that is known when compiling. Those of Arm's SVE and of RISC-V
# have neither a size nor such a width, so Arm gets NEON.
add_library(bvplab_highway INTERFACE)
target_link_libraries(bvplab_highway INTERFACE hwy::hwy)
target_compile_definitions(bvplab_highway INTERFACE
  "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

set(BVPLAB_WITHOUT_KINSOL "")
if(NOT BVPLAB_KINSOL)
  set(BVPLAB_WITHOUT_KINSOL "it was configured with BVPLAB_KINSOL=OFF")
else()
  find_package(SUNDIALS QUIET CONFIG COMPONENTS kinsol nvecserial)
  if(NOT SUNDIALS_FOUND)
    set(BVPLAB_WITHOUT_KINSOL "SUNDIALS was not found when it was configured")
  elseif(SUNDIALS_VERSION VERSION_LESS 5.8)
    set(BVPLAB_WITHOUT_KINSOL "SUNDIALS ${SUNDIALS_VERSION} is too old, and it needs 5.8 or later")
  endif()
endif()
if(BVPLAB_WITHOUT_KINSOL)
  message(STATUS "The kinsol plugin is left out: ${BVPLAB_WITHOUT_KINSOL}")
endif()

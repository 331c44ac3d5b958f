# Whoever comes by pip may have no compiler, and CMake's own words for that do not say what to do.
include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  message(FATAL_ERROR "bvplab needs a C++20 compiler, and none was found. On Debian or Ubuntu, run:\n"
    "  sudo apt-get install --no-install-recommends g++\n"
    "docs/installing.md says how to get one elsewhere, and without root.")
endif()

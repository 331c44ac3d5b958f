// The build runs this on each bundled library:  describe LIBRARY
#include <bvplab/internal/methods.hpp>

#include <iostream>

int main(int argc, char** argv) try {
    for (const char* library : std::span(argv + 1, argv + argc)) bvplab::write_description(library);
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}

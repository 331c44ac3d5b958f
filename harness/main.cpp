#include "commands/commands.hpp"

#include <malloc.h>

int main(int argc, char** argv) {
    // By default glibc hands each large array back to the kernel, and the next mesh pays for its pages again.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    return harness::run_program({argv + 1, argv + argc});
}

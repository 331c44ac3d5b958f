#include "commands/commands.hpp"

int main(int argc, char** argv) { return harness::run_program({argv + 1, argv + argc}); }

#pragma once

#include "cli/arguments.hpp"

/// Each command takes the words after its name and returns the exit status. Bad input throws bvplab::InputError.
namespace harness {

inline constexpr int exit_success = 0;
inline constexpr int exit_not_solved = 1;
inline constexpr int exit_bad_input = 2;
inline constexpr int exit_interrupted = 130;

int run_program(const Words& words);

int solve_command(const Words& words);
int sweep_command(const Words& words);
int eigen_command(const Words& words);
int list_command(const Words& words);
int study_command(const Words& words);
int report_command(const Words& words);
int compare_command(const Words& words);
int plugin_new_command(const Words& words);
int plugin_check_command(const Words& words);

}  // namespace harness

#pragma once

// All that a program needs to state and solve problems. Plugins include <bvplab/plugin.hpp>.
#include <bvplab/eigenvalues.hpp>
#include <bvplab/lambda_problem.hpp>
#include <bvplab/problem_file.hpp>
#include <bvplab/registry.hpp>
#include <bvplab/solve.hpp>
#include <bvplab/sweep.hpp>

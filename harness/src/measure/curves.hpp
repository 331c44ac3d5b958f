#pragma once

#include <bvplab/solution.hpp>
#include <reports/chart.hpp>

namespace harness {

/// About `count` points, half of them spread evenly and half as the mesh is, so that layers show.
std::vector<double> drawing_points(const bvplab::Mesh& mesh, std::size_t count);

/// One function of a solution.
std::vector<reports::Point> curve_of(const bvplab::Solution& solution, std::size_t function, std::size_t count);

}  // namespace harness

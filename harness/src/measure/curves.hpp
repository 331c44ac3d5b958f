#pragma once

#include <bvplab/problem.hpp>
#include <bvplab/solution.hpp>
#include <reports/chart.hpp>

namespace harness {

/// About `count` points, half of them spread evenly and half as the mesh is, so that layers show.
std::vector<double> drawing_points(const bvplab::Mesh& mesh, std::size_t count);

/// One function of a solution.
std::vector<reports::Point> curve_at(const bvplab::Solution& solution, std::size_t function, std::span<const double> x);
/// The same at its drawing points.
std::vector<reports::Point> curve_of(const bvplab::Solution& solution, std::size_t function, std::size_t count);

/// The mesh without what lies so far towards an infinite end that a drawing shows no more change.
bvplab::Mesh visible_mesh(const bvplab::Problem& problem, std::span<const bvplab::Solution> solutions);

/// Of the interval on which a solution is defined. They may be infinite, or have been solved for.
std::array<double, 2> ends_of(const bvplab::Problem& problem, const bvplab::Solution& solution);
std::vector<double> brought_within(std::array<double, 2> ends, std::span<const double> x);

}  // namespace harness

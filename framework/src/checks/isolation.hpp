#pragma once

#include "meshing/attempt.hpp"

/// Whether a solution is the only one nearby. If it is not, the linearized problem is singular, and its discrete form
/// misses being so only by the mesh's error. So the response to a source is large, and changes with the mesh.
namespace bvplab {

/// No mesh that meets a tolerance has made a singular problem look less sensitive than this and its own errors allow.
inline constexpr double plain_sensitivity = 1e6;

/// Whether the sensitivity is too small for a singular problem, solved by a method of high order with this accuracy.
bool is_plainly_isolated(const Accuracy& accuracy, double tolerance, bool is_linear);

/// What one mesh of a closer look has shown. Each has half the widths of the one before.
struct Response {
    double change = infinity;  ///< Of the response to a source since the mesh before, relative to its size.
    double noise = 0;          ///< Its relative change under rounding.
};

enum class Isolation { isolated, not_isolated, undecided };

Isolation judge_isolation(std::span<const Response> responses);

/// Whether the problem, linearized at a guess, has one solution. It looks on `mesh` and on finer ones.
bool is_regular_at(Run& run, const Problem& problem, const Solution& guess, Mesh mesh, const PerQuantity& scales);

/// Solves on finer meshes until that is decided, and ends `found` with a failure unless it is isolated. If the finer
/// solutions show its error to be above the tolerance, one of them takes its place.
void look_closer(Run& run, const Problem& problem, Attempt& found);

}  // namespace bvplab

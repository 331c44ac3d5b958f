#pragma once

#include "registry/methods.hpp"

/// The meshes that are not designed from errors: those of the user, of a mesh family, and of a method itself.
namespace bvplab {

/// A mesh, or why there is none.
struct GivenMesh : Outcome {
    Mesh mesh{};
};

/// The method's own nodes, or else equal intervals. Throws std::logic_error if its nodes are no mesh.
Mesh regular_mesh(const Methods& methods, const Problem& problem, std::size_t intervals);

/// With twice the intervals, or twice the degree.
Mesh finer_mesh(const Methods& methods, const Problem& problem, const Mesh& mesh);

/// The fixed mesh that the options ask for. Throws InputError if SolveOptions::nodes are no mesh.
GivenMesh fixed_mesh(const Methods& methods, const Problem& problem, const SolveOptions& options);

}  // namespace bvplab

#include "discrete/given_mesh.hpp"

#include "core/placed_mesh.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

GivenMesh from_family(const Methods& methods, const Problem& problem, const SolveOptions& options) {
    const auto refuse = [&](const std::string& reason) {
        return GivenMesh{refusal("the mesh " + options.mesh, reason)};
    };
    if (const auto reason = methods.mesh_family()->why_not(problem, options.intervals)) return refuse(*reason);
    std::vector<double> nodes = methods.mesh_family()->nodes(problem, options.intervals);
    if (const auto fault = fault_of_nodes(problem, nodes)) return refuse(*fault);
    return {Outcome::success(), mesh_through_breaks(problem, std::move(nodes))};
}

GivenMesh from_user(const Problem& problem, const SolveOptions& options) {
    if (const auto fault = fault_of_nodes(problem, options.nodes)) throw InputError(*fault);
    return {Outcome::success(), mesh_through_breaks(problem, options.nodes)};
}

}  // namespace

Mesh regular_mesh(const Methods& methods, const Problem& problem, std::size_t intervals) {
    if (!methods.traits().has_own_nodes) return Mesh::uniform(problem, intervals);
    std::vector<double> nodes = methods.discretization().own_nodes(problem, intervals);
    if (const auto fault = fault_of_nodes(problem, nodes))
        throw std::logic_error(fmt::format("in own_nodes() of {}, {}", methods.names().discretization, *fault));
    return mesh_through_breaks(problem, std::move(nodes));
}

Mesh finer_mesh(const Methods& methods, const Problem& problem, const Mesh& mesh) {
    if (!methods.traits().has_own_nodes) return mesh.halved();
    const std::size_t pieces = methods.traits().is_exponential ? problem.shape().interval.size() - 1 : 1;
    return regular_mesh(methods, problem, 2 * mesh.intervals() / pieces);
}

GivenMesh fixed_mesh(const Methods& methods, const Problem& problem, const SolveOptions& options) {
    const bool has_family = methods.mesh_family() != nullptr;
    if (!has_family && options.nodes.empty())
        return {Outcome::success(), regular_mesh(methods, problem, options.intervals)};
    GivenMesh given = has_family ? from_family(methods, problem, options) : from_user(problem, options);
    if (!given.solved() || !methods.traits().refines_as_a_whole) return given;
    const bool is_equal = has_equal_intervals(given.mesh);
    if (!methods.traits().has_own_nodes)
        return is_equal ? given : GivenMesh{refusal(methods.names().discretization, "it needs equal intervals")};
    if (!has_family) return given;
    // Equal intervals are what any method gets without a family.
    return is_equal ? GivenMesh{Outcome::success(), regular_mesh(methods, problem, options.intervals)}
                    : GivenMesh{refusal(methods.names().discretization, "it places its nodes itself")};
}

}  // namespace bvplab

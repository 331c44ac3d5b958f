#include "core/placed_mesh.hpp"

#include "core/numbers.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// What a few operations may leave of rounding in a node.
double slack_of(double left, double right) { return 16 * epsilon * std::max(std::abs(left), std::abs(right)); }

}  // namespace

std::optional<std::string> fault_of_nodes(const Problem& problem, std::span<const double> nodes) {
    if (nodes.size() < 2 || !all_finite(nodes)) return "there must be two or more nodes, all finite";
    const double slack = slack_of(problem.left(), problem.right());
    if (std::abs(nodes.front() - problem.left()) > slack || std::abs(nodes.back() - problem.right()) > slack) {
        return fmt::format("the nodes run from {} to {}, but the interval from {} to {}", nodes.front(), nodes.back(),
                           problem.left(), problem.right());
    }
    const auto node = [&](std::size_t i) {
        return i == 0 ? problem.left() : i + 1 == nodes.size() ? problem.right() : nodes[i];
    };
    for (std::size_t i = 1; i < nodes.size(); ++i) {
        if (node(i) > node(i - 1)) continue;
        return node(i) == node(i - 1)
                   ? fmt::format("nodes {} and {} are both {}, or too near for double precision", i - 1, i, node(i))
                   : fmt::format("the nodes must increase, but {} follows {}", node(i), node(i - 1));
    }
    return std::nullopt;
}

Mesh mesh_through_breaks(const Problem& problem, std::vector<double> nodes) {
    const std::vector<double>& breaks = problem.shape().interval;
    nodes.front() = problem.left();
    nodes.back() = problem.right();
    for (const double x : breaks) {
        const auto next = std::ranges::lower_bound(nodes, x);
        if (*next == x) continue;
        const auto nearest = *next - x < x - *(next - 1) ? next : next - 1;
        if (std::ranges::binary_search(breaks, *nearest)) {
            nodes.insert(next, x);
        } else {
            *nearest = x;
        }
    }
    return Mesh(std::move(nodes), breaks);
}

bool has_equal_intervals(const Mesh& mesh) {
    const double slack = slack_of(mesh[0], mesh.nodes().back());
    for (std::size_t piece = 0; piece + 1 < mesh.breaks().size(); ++piece) {
        const std::size_t first = mesh.breaks()[piece];
        for (std::size_t i = first + 1; i < mesh.breaks()[piece + 1]; ++i) {
            if (std::abs(mesh.width(i) - mesh.width(first)) > slack) return false;
        }
    }
    return true;
}

}  // namespace bvplab

#include "core/numbers.hpp"

#include <bvplab/mesh.hpp>
#include <bvplab/outcome.hpp>

#include <fmt/format.h>

#include <functional>

namespace bvplab {
namespace {

std::size_t index_of_node(std::span<const double> nodes, double x) {
    const auto place = std::ranges::lower_bound(nodes, x);
    if (place == nodes.end() || *place != x) throw InputError(fmt::format("the mesh has no node at {}", x));
    return static_cast<std::size_t>(place - nodes.begin());
}

}  // namespace

Mesh::Mesh(std::vector<double> nodes, std::span<const double> breaks) {
    if (nodes.size() < 2 || !all_finite(nodes) ||
        std::ranges::adjacent_find(nodes, std::greater_equal{}) != nodes.end()) {
        throw InputError("a mesh needs two or more finite nodes that increase, and that rounding keeps apart");
    }
    std::vector<std::size_t> indices;
    indices.reserve(breaks.size() + 2);
    indices.push_back(0);
    for (const double x : breaks) indices.push_back(index_of_node(nodes, x));
    indices.push_back(nodes.size() - 1);
    std::ranges::sort(indices);
    indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
    data_ = std::make_shared<const Data>(Data{std::move(nodes), std::move(indices)});
}

Mesh Mesh::uniform(const Problem& problem, std::size_t intervals) {
    const std::vector<double>& breaks = problem.shape().interval;
    const std::size_t pieces = breaks.size() - 1;
    intervals = std::max(intervals, pieces);
    const auto length = [&](std::size_t piece) { return breaks[piece + 1] - breaks[piece]; };

    // Each piece gets its share of the spare intervals, rounded down; the rest go where the intervals are widest.
    std::vector<std::size_t> counts(pieces);
    std::size_t placed = 0;
    for (std::size_t piece = 0; piece < pieces; ++piece) {
        const double share = static_cast<double>(intervals - pieces) * length(piece) / (breaks.back() - breaks.front());
        counts[piece] = std::max<std::size_t>(1, static_cast<std::size_t>(share));
        placed += counts[piece];
    }
    const auto width = [&](std::size_t piece) { return length(piece) / static_cast<double>(counts[piece]); };
    for (; placed < intervals; ++placed) {
        std::size_t widest = 0;
        for (std::size_t piece = 1; piece < pieces; ++piece) widest = width(piece) > width(widest) ? piece : widest;
        ++counts[widest];
    }

    std::vector<double> nodes;
    nodes.reserve(intervals + 1);
    for (std::size_t piece = 0; piece < pieces; ++piece) {
        for (std::size_t i = 0; i < counts[piece]; ++i) {
            nodes.push_back(breaks[piece] +
                            length(piece) * static_cast<double>(i) / static_cast<double>(counts[piece]));
        }
    }
    nodes.push_back(breaks.back());
    return Mesh(std::move(nodes), breaks);
}

double Mesh::point(std::size_t interval, double t) const {
    const double h = width(interval);
    if (t > 0 && t < 1) return (*this)[interval] + t * h;
    const std::size_t node = t <= 0 ? interval : interval + 1;
    const double x = (*this)[node];
    if (node == 0 || node == intervals() || !std::ranges::binary_search(breaks(), node)) return x;
    const double nudge = std::min(h / 2, 8 * epsilon * std::max(std::abs(x), h));
    return t <= 0 ? x + nudge : x - nudge;
}

std::size_t Mesh::interval_at(double x) const {
    const auto inner = nodes().subspan(1, intervals() - 1);
    return static_cast<std::size_t>(std::ranges::upper_bound(inner, x) - inner.begin());
}

std::size_t Mesh::node_at(double x) const { return index_of_node(nodes(), x); }

std::vector<std::size_t> Mesh::nodes_at(std::span<const double> points) const {
    std::vector<std::size_t> indices(points.size());
    std::ranges::transform(points, indices.begin(), [&](double x) { return node_at(x); });
    return indices;
}

Mesh Mesh::halved() const {
    std::vector<double> finer;
    finer.reserve(2 * intervals() + 1);
    for (std::size_t i = 0; i < intervals(); ++i) {
        finer.push_back((*this)[i]);
        const double middle = point(i, 0.5);
        if (middle > (*this)[i] && middle < (*this)[i + 1]) finer.push_back(middle);
    }
    finer.push_back(nodes().back());
    std::vector<double> kept;
    for (const std::size_t node : breaks()) kept.push_back((*this)[node]);
    return Mesh(std::move(finer), kept);
}

}  // namespace bvplab

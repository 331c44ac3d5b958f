#include "drivers/mesh_design.hpp"

#include "core/numbers.hpp"

namespace bvplab {
namespace {

constexpr double largest_ratio_of_neighbours = 4;

/// Intervals per unit length, constant between neighbouring edges.
struct Density {
    std::vector<double> edges, values;
};

Density density_of(const Mesh& old, std::span<const double> factors, std::span<const WidthLimit> limits,
                   std::span<const double> breaks) {
    const auto inside = [&](double x) { return std::clamp(x, breaks.front(), breaks.back()); };
    std::vector<double> added;
    added.reserve(breaks.size() + 2 * limits.size());
    added.assign(breaks.begin(), breaks.end());
    for (const WidthLimit& limit : limits) {
        if (added.back() != limit.from) added.push_back(inside(limit.from));
        added.push_back(inside(limit.to));
    }
    std::ranges::sort(added);
    Density density{std::vector<double>(added.size() + old.nodes().size()), {}};
    std::vector<double>& edges = density.edges;
    std::ranges::merge(added, old.nodes(), edges.begin());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());

    density.values.resize(edges.size() - 1);
    for (std::size_t cell = 0, interval = 0; cell < density.values.size(); ++cell) {
        while (edges[cell] >= old[interval + 1]) ++interval;
        density.values[cell] = factors[interval] / old.width(interval);
    }
    for (const WidthLimit& limit : limits) {
        auto cell = static_cast<std::size_t>(std::ranges::lower_bound(edges, limit.from) - edges.begin());
        for (; cell < density.values.size() && edges[cell] < limit.to; ++cell)
            density.values[cell] = std::max(density.values[cell], 1 / limit.width);
    }
    return density;
}

/// Below this, the points inside an interval are blurred by rounding.
double narrowest(double x, double length) { return std::max(256 * epsilon * std::abs(x), 1e-30 * length); }

std::vector<double> equidistribute(const Density& density, std::span<const double> breaks, std::size_t most) {
    const std::vector<double>& edges = density.edges;
    const double length = edges.back() - edges.front();
    const auto content = [&](std::size_t cell) {
        return (edges[cell + 1] - edges[cell]) * std::min(density.values[cell], 1 / narrowest(edges[cell], length));
    };
    double total = 0;
    for (std::size_t cell = 0; cell < density.values.size(); ++cell) total += content(cell);
    const double thinning = std::min(1.0, static_cast<double>(most) / total);

    std::vector<double> nodes;
    nodes.reserve(static_cast<std::size_t>(total * thinning) + breaks.size() + 32);
    nodes.push_back(edges.front());
    for (std::size_t piece = 1, first = 0; piece < breaks.size(); ++piece) {
        std::size_t end = first;
        double sum = 0;
        for (; edges[end] < breaks[piece]; ++end) sum += content(end);
        const double count = std::max(1.0, std::ceil(sum * thinning - 0.05));
        const double share = sum / count;
        double due = share;
        for (std::size_t cell = first; cell < end; ++cell) {
            const double here = content(cell);
            for (; due < here; due += share) {
                const double x = edges[cell] + (edges[cell + 1] - edges[cell]) * (due / here);
                const bool is_last = (sum -= share) < share / 2;
                if (!is_last && std::min(x - nodes.back(), breaks[piece] - x) > narrowest(x, length) / 4)
                    nodes.push_back(x);
            }
            due -= here;
        }
        nodes.push_back(breaks[piece]);
        first = end;
    }
    return nodes;
}

/// Lets widths grow geometrically from left to right, and returns the nodes mirrored.
std::vector<double> graded_and_mirrored(const std::vector<double>& nodes) {
    std::vector<double> result;
    result.reserve(nodes.size() + 32);
    result.push_back(-nodes[0]);
    double width = infinity;
    for (std::size_t i = 1; i < nodes.size(); ++i) {
        double x = nodes[i - 1];
        width = std::max(width, narrowest(x, 0));
        while (nodes[i] - x > 1.5 * largest_ratio_of_neighbours * width) {
            width = std::min(largest_ratio_of_neighbours * width, (nodes[i] - x) / 3);
            result.push_back(-(x += width));
        }
        width = nodes[i] - x;
        result.push_back(-nodes[i]);
    }
    std::ranges::reverse(result);
    return result;
}

}  // namespace

void limit_around(double x, double width, std::vector<WidthLimit>& limits) {
    limits.push_back({x - 3 * width, x + 3 * width, width});
    limits.push_back({x - 7 * width, x + 7 * width, 2 * width});
}

std::vector<double> breaks_of(const Problem& problem, std::span<const Feature> features) {
    std::vector<double> breaks = problem.shape().interval;
    for (const Feature& feature : features) {
        if (feature.width > 0 || !(feature.x > problem.left() && feature.x < problem.right())) continue;
        const auto next = std::ranges::lower_bound(breaks, feature.x);
        const double slack = 8 * epsilon * std::max(std::abs(feature.x), 1e-3 * (problem.right() - problem.left()));
        if (std::min(*next - feature.x, feature.x - *(next - 1)) > slack) breaks.insert(next, feature.x);
    }
    return breaks;
}

Mesh design_mesh(const Mesh& old, std::span<const double> factors, std::span<const WidthLimit> limits,
                 std::span<const double> breaks, std::size_t most) {
    const std::vector<double> nodes = equidistribute(density_of(old, factors, limits, breaks), breaks, most);
    return Mesh(graded_and_mirrored(graded_and_mirrored(nodes)), breaks);
}

bool respects(const Mesh& mesh, std::span<const WidthLimit> limits) {
    return std::ranges::all_of(limits, [&](const WidthLimit& limit) {
        const double middle = (limit.from + limit.to) / 2;
        return mesh.width(mesh.interval_at(middle)) <= 8 * std::max(limit.width, narrowest(middle, 0));
    });
}

Mesh coarsened(const Mesh& mesh) {
    std::vector<double> nodes;
    std::vector<double> breaks;
    for (std::size_t piece = 0; piece + 1 < mesh.breaks().size(); ++piece) {
        breaks.push_back(mesh[mesh.breaks()[piece]]);
        for (std::size_t node = mesh.breaks()[piece]; node < mesh.breaks()[piece + 1]; node += 2)
            nodes.push_back(mesh[node]);
    }
    nodes.push_back(mesh.nodes().back());
    return Mesh(std::move(nodes), breaks);
}

}  // namespace bvplab

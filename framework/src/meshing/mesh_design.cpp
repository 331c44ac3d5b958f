#include "meshing/mesh_design.hpp"

#include "core/numbers.hpp"

namespace bvplab {
namespace {

constexpr double largest_ratio_of_neighbours = 4;
/// A piece that needs this little more than a whole number of intervals does not get another.
constexpr double spare_fraction = 0.05;
/// A mesh this many times wider than a limit still shows what the limit is there for, in its local errors.
constexpr double limit_slack = 8;
/// Room for the nodes that grading adds, which saves most reallocations.
constexpr std::size_t spare_nodes = 32;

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

std::vector<double> equidistribute(const Density& density, std::span<const double> breaks, std::size_t most) {
    const std::vector<double>& edges = density.edges;
    const double length = edges.back() - edges.front();
    const auto content = [&](std::size_t cell) {
        return (edges[cell + 1] - edges[cell]) *
               std::min(density.values[cell], 1 / narrowest_width(edges[cell], length));
    };
    double total = 0;
    for (std::size_t cell = 0; cell < density.values.size(); ++cell) total += content(cell);
    const double thinning = std::min(1.0, static_cast<double>(most) / total);

    std::vector<double> nodes;
    nodes.reserve(static_cast<std::size_t>(total * thinning) + breaks.size() + spare_nodes);
    nodes.push_back(edges.front());
    for (std::size_t piece = 1, first = 0; piece < breaks.size(); ++piece) {
        std::size_t end = first;
        double sum = 0;
        for (; edges[end] < breaks[piece]; ++end) sum += content(end);
        const double count = std::max(1.0, std::ceil(sum * thinning - spare_fraction));
        const double share = sum / count;
        double due = share;
        for (std::size_t cell = first; cell < end; ++cell) {
            const double here = content(cell);
            for (; due < here; due += share) {
                const double x = edges[cell] + (edges[cell + 1] - edges[cell]) * (due / here);
                const bool is_last = (sum -= share) < share / 2;
                if (!is_last && std::min(x - nodes.back(), breaks[piece] - x) > narrowest_width(x, length) / 4)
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
    result.reserve(nodes.size() + spare_nodes);
    result.push_back(-nodes[0]);
    double width = infinity;
    for (std::size_t i = 1; i < nodes.size(); ++i) {
        double x = nodes[i - 1];
        width = std::max(width, narrowest_width(x, 0));
        // The rest of the interval stays at least twice as wide as the piece cut off.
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

/// Below 256 rounding errors the points inside an interval are blurred. At 0 the limit is only that the square of a
/// distance must not underflow.
double narrowest_width(double x, double length) { return std::max(256 * epsilon * std::abs(x), 1e-120 * length); }

Mesh design_mesh(const Mesh& old, std::span<const double> factors, std::span<const WidthLimit> limits,
                 std::span<const double> breaks, std::size_t most) {
    const std::vector<double> nodes = equidistribute(density_of(old, factors, limits, breaks), breaks, most);
    return Mesh(graded_and_mirrored(graded_and_mirrored(nodes)), breaks);
}

bool respects(const Mesh& mesh, std::span<const WidthLimit> limits) {
    return std::ranges::all_of(limits, [&](const WidthLimit& limit) {
        const double middle = (limit.from + limit.to) / 2;
        return mesh.width(mesh.interval_at(middle)) <= limit_slack * std::max(limit.width, narrowest_width(middle, 0));
    });
}

}  // namespace bvplab

#include "analysis/analysis.hpp"

namespace bvplab {
namespace {

/// How far apart two computations of one place may be. Near 0 the terms that cancelled there set that, and are
/// taken to be a thousandth of the length.
double slack_at(double x, double length) { return 8 * epsilon * std::max(std::abs(x), 1e-3 * length); }

/// Adds the jumps that are not yet there, and moves the others onto the break that they mean.
void add_breaks(const Problem& problem, std::vector<Feature>& features, std::vector<double>& breaks) {
    for (Feature& feature : features) {
        if (feature.width > 0 || !(feature.x > problem.left() && feature.x < problem.right())) continue;
        const double slack = slack_at(feature.x, length_of(problem));
        if (std::abs(feature.x) < slack && problem.left() < 0 && problem.right() > 0) feature.x = 0;
        const auto next = std::ranges::lower_bound(breaks, feature.x);
        const double nearest = *next - feature.x < feature.x - *(next - 1) ? *next : *(next - 1);
        if (std::abs(nearest - feature.x) > slack) {
            breaks.insert(next, feature.x);
        } else {
            feature.x = nearest;
        }
    }
}

}  // namespace

bool Analysis::is_singular_at(double x) const {
    return std::ranges::any_of(singular_sides, [&](const SingularSide& side) { return side.x == x; });
}

void Analysis::resolve_beside(double end, double distance) {
    std::erase_if(singular_sides, [&](const SingularSide& side) { return side.x == end; });
    std::erase(degenerate_points, end);
    features.push_back({end, distance});
}

Analysis analyse(const Problem& problem) {
    Analysis found{problem.features(), problem.shape().interval};
    add_breaks(problem, found.features, found.breaks);
    found.singular_sides = find_singular_sides(problem, found.features);
    found.degenerate_points = degenerate_points(problem, found.singular_sides);
    return found;
}

}  // namespace bvplab

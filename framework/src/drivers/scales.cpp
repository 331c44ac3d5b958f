#include "drivers/scales.hpp"

#include "core/numbers.hpp"

namespace bvplab {
namespace {

/// How far rounding in the others may reach into a quantity before that counts as ill-conditioning.
constexpr double rounding_reach = 1000 * epsilon;

void note(Difference& found, std::size_t quantity, double size, double x) {
    if (size <= found.largest[quantity]) return;
    found.largest[quantity] = std::isnan(size) ? infinity : size;
    found.where[quantity] = x;
}

/// No Legendre polynomial exceeds 1, so the sum of the coefficients' differences is a bound.
void compare_series(const Solution& a, const Solution& b, Difference& found) {
    const Mesh& mesh = a.mesh();
    for (std::size_t state = 0; state < a.state_count(); ++state) {
        for (std::size_t i = 0; i < mesh.intervals(); ++i) {
            auto longer = a.series(i, state);
            auto shorter = b.series(i, state);
            if (longer.size() < shorter.size()) std::swap(longer, shorter);
            double sum = 0;
            for (std::size_t n = 0; n < shorter.size(); ++n) sum += std::abs(longer[n] - shorter[n]);
            for (std::size_t n = shorter.size(); n < longer.size(); ++n) sum += std::abs(longer[n]);
            note(found, state, sum, mesh[i]);
        }
    }
}

void compare_samples(const Solution& finer, const Solution& other, Difference& found) {
    const Mesh& mesh = finer.mesh();
    const std::size_t per_interval = finer.series(0, 0).size() < 4 ? 2 : finer.series(0, 0).size();
    const std::size_t states = finer.state_count();
    std::vector<double> x;
    std::vector<double> z;
    for (std::size_t first = 0; first < mesh.intervals(); first += 64) {
        x.clear();
        for (std::size_t i = first; i < std::min(first + 64, mesh.intervals()); ++i) {
            for (std::size_t j = 0; j < per_interval; ++j) {
                x.push_back(mesh[i] + mesh.width(i) * static_cast<double>(j) / static_cast<double>(per_interval));
            }
            // Multiple shooting may leave a gap at a node, so look just before it as well.
            x.push_back(std::nextafter(mesh[i + 1], mesh[i]));
        }
        z.resize(2 * states * x.size());
        finer.states(x, std::span(z).first(z.size() / 2));
        other.states(x, std::span(z).last(z.size() / 2));
        for (std::size_t state = 0; state < states; ++state) {
            for (std::size_t j = 0; j < x.size(); ++j) {
                note(found, state, std::abs(z[state * x.size() + j] - z[(states + state) * x.size() + j]), x[j]);
            }
        }
    }
}

}  // namespace

PerQuantity magnitudes(const Problem& problem, const Solution& solution) {
    PerQuantity sizes(problem);
    if (solution.empty()) return sizes;
    for (std::size_t state = 0; state < problem.state_count(); ++state) {
        double size = 0;
        for (std::size_t i = 0; i < solution.mesh().intervals(); ++i) {
            const auto c = solution.series(i, state);
            double even = c[0];
            double odd = 0;
            for (std::size_t n = 2; n < c.size(); n += 2) even += c[n];
            for (std::size_t n = 1; n < c.size(); n += 2) odd += c[n];
            const double at_ends = std::abs(even) + std::abs(odd);
            size = std::isnan(at_ends) ? infinity : std::max({size, at_ends, std::abs(c[0])});
        }
        sizes[state] = size;
    }
    for (std::size_t i = 0; i < problem.unknown_count(); ++i)
        sizes[problem.state_count() + i] = std::abs(solution.unknowns()[i]);
    return sizes;
}

PerQuantity borrowed_scales(const Problem& problem, const PerQuantity& sizes) {
    const double length = problem.right() - problem.left();
    double largest = 0;
    for (std::size_t function = 0; function < problem.function_count(); ++function)
        largest = std::max(largest, sizes[problem.first_state(function)]);
    for (std::size_t i = problem.state_count(); i < sizes.size(); ++i) largest = std::max(largest, sizes[i]);
    if (!std::isnormal(largest)) largest = 1;

    PerQuantity scales(problem);
    std::fill(scales.begin(), scales.end(), largest);
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        for (std::size_t state = problem.first_state(function) + 1; state < problem.first_state(function + 1);
             ++state) {
            scales[state] = std::clamp(std::max(scales[state - 1], sizes[state - 1]) / length, 1e-280, 1e280);
        }
    }
    return scales;
}

PerQuantity typical_scales(const Problem& problem, const PerQuantity& sizes) {
    PerQuantity scales = borrowed_scales(problem, sizes);
    const double length = problem.right() - problem.left();
    for (std::size_t i = 0; i < scales.size(); ++i) {
        if (sizes[i] > 1e-40 * scales[i] && std::isfinite(sizes[i])) scales[i] = sizes[i];
    }
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        for (std::size_t state = problem.first_state(function) + 1; state < problem.first_state(function + 1);
             ++state) {
            const double from_below = std::clamp(scales[state - 1] / length, 1e-280, 1e280);
            if (!(sizes[state] > 1e-8 * from_below)) scales[state] = from_below;
        }
    }
    return scales;
}

PerQuantity scales_of_the_whole(const Problem& problem, const PerQuantity& sizes) {
    PerQuantity scales = borrowed_scales(problem, sizes);
    for (std::size_t i = 0; i < scales.size(); ++i) scales[i] = std::max(sizes[i], 1e-2 * scales[i]);
    return scales;
}

bool may_be_lost(const Problem& problem, const PerQuantity& sizes, double tolerance) {
    const PerQuantity borrowed = borrowed_scales(problem, sizes);
    for (std::size_t i = 0; i < sizes.size(); ++i) {
        if (sizes[i] > 0 && sizes[i] < borrowed[i] * std::clamp(rounding_reach / tolerance, 1e-8, 0.01)) return true;
    }
    return false;
}

PerQuantity error_scales(const Problem& problem, const PerQuantity& sizes, const PerQuantity& noise, double tolerance) {
    if (noise.empty() && std::all_of(sizes.begin(), sizes.end(), [](double size) { return size > 1e-290; }))
        return sizes;
    PerQuantity scales = borrowed_scales(problem, sizes);
    for (std::size_t i = 0; i < scales.size(); ++i) {
        const double hidden = noise.empty() ? 0 : 30 * noise[i];
        const double most = sizes[i] <= hidden ? scales[i] : scales[i] * std::min(1.0, rounding_reach / tolerance);
        const bool is_small = sizes[i] < 0.01 * scales[i];
        scales[i] =
            sizes[i] == 0 ? scales[i] : std::max({sizes[i], is_small ? std::min(hidden / tolerance, most) : 0, 1e-290});
    }
    return scales;
}

double largest_ratio(const PerQuantity& values, const PerQuantity& scales) {
    double largest = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const double ratio = values[i] / scales[i];
        largest = std::isnan(ratio) ? infinity : std::max(largest, ratio);
    }
    return largest;
}

Difference difference(const Problem& problem, const Solution& finer, const Solution& other) {
    Difference found{PerQuantity(problem), PerQuantity(problem)};
    if (finer.mesh().nodes().data() == other.mesh().nodes().data()) {
        compare_series(finer, other, found);
    } else {
        compare_samples(finer, other, found);
    }
    for (std::size_t i = 0; i < problem.unknown_count(); ++i) {
        note(found, problem.state_count() + i, std::abs(finer.unknowns()[i] - other.unknowns()[i]), not_a_number);
    }
    return found;
}

}  // namespace bvplab

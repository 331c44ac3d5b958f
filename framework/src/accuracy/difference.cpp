#include "accuracy/difference.hpp"

namespace bvplab {
namespace {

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
    constexpr std::size_t batch = 64;
    std::vector<double> x;
    std::vector<double> z;
    for (std::size_t first = 0; first < mesh.intervals(); first += batch) {
        x.clear();
        for (std::size_t i = first; i < std::min(first + batch, mesh.intervals()); ++i) {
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

Difference difference_on_both_meshes(const Problem& problem, const Solution& a, const Solution& b) {
    Difference found = difference(problem, a, b);
    compare_samples(b, a, found);
    return found;
}

}  // namespace bvplab

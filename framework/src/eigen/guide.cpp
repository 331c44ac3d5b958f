#include "eigen/guide.hpp"

namespace bvplab {
namespace {

/// Of the gap. Right at an eigenvalue, a Jacobian that is a little off (see Hints) could not be made up for.
constexpr double shift_offset = 1e-5;
/// Inverse iteration has then left less of the other eigenfunctions than rounding does.
constexpr double pure_enough = 1e-13;
constexpr int most_inverse_steps = 8;
/// Of the gap. From this far, those steps still suffice.
constexpr double greatest_move = 0.01;

double gap_at(std::span<const EigenPair> guide, std::size_t i) {
    const auto mu = [&](std::size_t j) { return guide[j].mu.real(); };
    return std::min(mu(i + 1) - mu(i), i > 0 ? mu(i) - mu(i - 1) : infinity);
}

EigenPair pair_near(Pencil& pencil, double near, double gap) {
    pencil.move_to(near - shift_offset * gap);
    std::vector<double> u = pencil.envelope();
    std::vector<double> y(u.size());
    for (std::size_t i = 0; i < u.size(); ++i) u[i] *= scattered(i) - 0.5;
    double distance = gap;
    for (int step = 0; step < most_inverse_steps; ++step) {
        pencil.apply(u, y);
        if (step > 0) distance = pencil.distance_to_eigenvalue(u, y);
        const double factor = 1 / largest_magnitude(y);
        for (std::size_t i = 0; i < u.size(); ++i) u[i] = y[i] * factor;
        if (std::pow(std::abs(distance) / gap, step) < pure_enough) break;
    }
    if (!all_finite(u) || !std::isfinite(distance))
        throw PencilFailure{{Status::not_finite, "the inverse iteration broke down"}};
    return {pencil.shift() + distance, pencil.function_of(u, pencil.shift() + distance)};
}

}  // namespace

bool can_guide(const SpectrumMeasure& measure, std::span<const EigenPair> pairs) {
    for (std::size_t i = 0; i < measure.count; ++i) {
        if (i + 1 >= pairs.size() || pairs[i].mu.imag() != 0 || measure.are_within(pairs[i], pairs[i + 1], cluster_gap))
            return false;
    }
    return true;
}

std::vector<EigenPair> pairs_near(Pencil& pencil, std::span<const EigenPair> guide, std::size_t count) {
    std::vector<EigenPair> pairs;
    for (std::size_t i = 0; i < guide.size(); ++i)
        pairs.push_back(i < count ? pair_near(pencil, guide[i].mu.real(), gap_at(guide, i))
                                  : EigenPair{guide[i].mu, {}});
    return pairs;
}

bool stay_near(std::span<const EigenPair> guide, std::span<const EigenPair> pairs, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
        if (!(std::abs(pairs[i].mu - guide[i].mu) <= greatest_move * gap_at(guide, i))) return false;
    }
    return true;
}

}  // namespace bvplab

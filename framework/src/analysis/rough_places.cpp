#include "analysis/rough_places.hpp"

#include <numeric>

namespace bvplab {
namespace {

/// A step keeps the four cells of one difference, so it narrows the grid 8 times. The differences then fall about 512
/// times at a jump in the third derivative, and 4096 times where the function is smooth.
constexpr double smooth_fall = 1500;
/// Enough to get down to neighbouring numbers, except beside 0.
constexpr int most_narrowings = 27;
/// Of the function: a difference below this may be only rounding.
constexpr double rounded_difference = 400 * epsilon;

}  // namespace

RoughPlace::RoughPlace(std::size_t function, double from, double to, bool is_alone)
    : function_(function), if_smooth_{(from + to) / 2, (to - from) / 3}, from_(from), to_(to), is_alone_(is_alone) {}

RoughPlace::Values RoughPlace::points() const {
    Values x{};
    for (std::size_t j = 0; j <= cells; ++j) x[j] = std::lerp(from_, to_, static_cast<double>(j) / cells);
    return x;
}

void RoughPlace::take(const Values& f) {
    const Values x = points();
    std::pair<double, std::size_t> step{0, cells / 2};
    std::pair<double, std::size_t> fourth{0, cells / 2 - 2};
    for (std::size_t j = 0; j < cells; ++j) {
        if (steps_ == 0 && std::isfinite(f[j])) rounding_ = std::max(rounding_, rounded_difference * std::abs(f[j]));
        if (const double size = std::abs(f[j + 1] - f[j]); size > step.first) step = {size, j};
        if (j + 4 > cells) continue;
        if (const double size = std::abs(f[j] + f[j + 4] - 4 * (f[j + 1] + f[j + 3]) + 6 * f[j + 2]);
            size > fourth.first)
            fourth = {size, j};
    }
    const double difference = std::max(fourth.first, rounding_);
    const bool is_lost = fourth.first <= rounding_;
    if (last_difference_ > smooth_fall * difference || (is_lost && steps_ < 2 && !is_alone_)) {
        feature_ = if_smooth_;
    } else if (is_lost) {
        feature_ = Feature{(from_ + to_) / 2, 0};
        uncertainty_ = to_ - from_;
    } else if (++steps_ == most_narrowings || std::ranges::adjacent_find(x) != x.end()) {
        feature_ = Feature{x[step.second + 1], 0};
    }
    last_difference_ = difference;
    from_ = x[fourth.second];
    to_ = x[fourth.second + 4];
}

std::vector<Feature> locate_all(const Problem& problem, const PerQuantity& state, std::vector<RoughPlace> places) {
    std::vector<std::size_t> open(places.size());
    std::iota(open.begin(), open.end(), 0);
    while (!open.empty()) {
        std::vector<double> x;
        for (const std::size_t i : open) std::ranges::copy(places[i].points(), std::back_inserter(x));
        Samples samples(problem, x);
        evaluate_at(problem, state, samples);
        std::size_t point = 0;
        for (const std::size_t i : open) {
            RoughPlace::Values f{};
            for (double& value : f) value = samples.f(places[i].function(), point++);
            places[i].take(f);
        }
        std::erase_if(open, [&](std::size_t i) { return places[i].feature().has_value(); });
    }
    std::ranges::stable_sort(places, {}, &RoughPlace::uncertainty);
    std::vector<Feature> features;
    for (const RoughPlace& place : places) {
        const Feature feature = place.feature().value_or(Feature());
        const auto is_same = [&](const Feature& other) {
            return other.width == feature.width && std::abs(other.x - feature.x) <= 2 * place.uncertainty();
        };
        if (std::ranges::none_of(features, is_same)) features.push_back(feature);
    }
    return features;
}

}  // namespace bvplab

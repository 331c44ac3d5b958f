#include "analysis/rough_places.hpp"

#include <numeric>

namespace bvplab {
namespace {

/// A step keeps the three cells of one difference, so it narrows the grid 8 times. The differences then fall about 64
/// times at a jump in the second derivative, and 512 times where the function is smooth.
constexpr double smooth_fall = 200;
/// Enough to get down to neighbouring numbers, except beside 0.
constexpr int most_narrowings = 27;
/// Of the function: a difference below this may be only rounding.
constexpr double rounded_difference = 200 * epsilon;

}  // namespace

RoughPlace::RoughPlace(std::size_t function, double from, double to)
    : function_(function), if_smooth_{(from + to) / 2, (to - from) / 3}, from_(from), to_(to) {}

RoughPlace::Values RoughPlace::points() const {
    Values x{};
    for (std::size_t j = 0; j <= cells; ++j) x[j] = std::lerp(from_, to_, static_cast<double>(j) / cells);
    return x;
}

void RoughPlace::take(const Values& f) {
    const Values x = points();
    std::pair<double, std::size_t> step{0, cells / 2};
    std::pair<double, std::size_t> third{0, cells / 2 - 1};
    for (std::size_t j = 0; j < cells; ++j) {
        if (steps_ == 0 && std::isfinite(f[j])) rounding_ = std::max(rounding_, rounded_difference * std::abs(f[j]));
        if (const double size = std::abs(f[j + 1] - f[j]); size > step.first) step = {size, j};
        if (j + 3 > cells) continue;
        if (const double size = std::abs(f[j + 3] - f[j] - 3 * (f[j + 2] - f[j + 1])); size > third.first)
            third = {size, j};
    }
    const double difference = std::max(third.first, rounding_);
    const bool is_lost = third.first <= rounding_;
    if (last_difference_ > smooth_fall * difference || (is_lost && steps_ < 2)) {
        feature_ = if_smooth_;
    } else if (is_lost) {
        feature_ = Feature{(from_ + to_) / 2, 0};
        uncertainty_ = to_ - from_;
    } else if (++steps_ == most_narrowings || std::ranges::adjacent_find(x) != x.end()) {
        feature_ = Feature{x[step.second + 1], 0};
    }
    last_difference_ = difference;
    from_ = x[third.second];
    to_ = x[third.second + 3];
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

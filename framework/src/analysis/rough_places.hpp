#pragma once

#include "analysis/probe_state.hpp"

#include <optional>

/// Tells a jump or a kink from a narrow but smooth term, and finds its place, from values alone. On a finer and finer
/// grid the fourth differences at a jump in the k-th derivative fall as the k-th power of the spacing, for k below 4.
namespace bvplab {

/// Closes in on one place.
class RoughPlace {
public:
    static constexpr std::size_t cells = 32;
    using Values = std::array<double, cells + 1>;

    /// `is_alone` says that the function is much smoother right beside it.
    RoughPlace(std::size_t function, double from, double to, bool is_alone);

    [[nodiscard]] std::size_t function() const { return function_; }
    /// Where it needs the function next.
    [[nodiscard]] Values points() const;
    void take(const Values& f);
    /// Nothing until it is decided.
    [[nodiscard]] const std::optional<Feature>& feature() const { return feature_; }
    /// How far from its true place a kink may lie. A jump lies between two neighbouring numbers.
    [[nodiscard]] double uncertainty() const { return uncertainty_; }

private:
    std::size_t function_;
    Feature if_smooth_;
    double from_, to_;
    bool is_alone_;
    double last_difference_ = 0;
    double rounding_ = 0;
    double uncertainty_ = 0;
    int steps_ = 0;
    std::optional<Feature> feature_;
};

/// Decides all the places, with one evaluation for each step of them all. A place that two functions share counts once.
std::vector<Feature> locate_all(const Problem& problem, const PerQuantity& state, std::vector<RoughPlace> places);

}  // namespace bvplab

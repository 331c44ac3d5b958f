#include "graph/root_finding.hpp"

#include <boost/math/tools/toms748_solve.hpp>

#include <cmath>
#include <utility>

namespace bvplab {
namespace {

constexpr int most_iterations = 100;
constexpr int most_halvings = 60;
/// After a step of this relative size, the next is below rounding.
constexpr double last_step = 1e-9;
/// Searches look at distances from 2^-60 to 2^60 times the size of their start, or of 1.
constexpr int octaves = 60;

std::optional<double> by_newton(const Equation& equation, double value) {
    std::array<double, 2> here = equation(value);
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
        if (here[0] == 0) return value;
        double step = here[0] / here[1];
        if (!std::isfinite(step) || step == 0) return std::nullopt;
        if (std::abs(step) <= last_step * std::abs(value)) return value - step;
        std::array<double, 2> next = equation(value - step);
        for (int halving = 0; !(std::abs(next[0]) < std::abs(here[0])); ++halving) {
            if (halving == most_halvings) return std::nullopt;
            next = equation(value - (step /= 2));
        }
        value -= step;
        here = next;
    }
    return std::nullopt;
}

/// Outward from `origin` on both sides, from a distance of 2^`first` of its size. A pole changes the sign too, but
/// there the residual grows.
std::optional<double> by_search(const Equation& equation, double origin, int first, int per_octave) {
    const auto residual = [&](double value) { return equation(value)[0]; };
    const double size = origin == 0 ? 1 : std::abs(origin);
    std::array<std::pair<double, double>, 2> last{{{origin, NAN}, {origin, NAN}}};
    for (int i = first * per_octave; i <= octaves * per_octave; ++i) {
        for (std::size_t side = 0; side < 2; ++side) {
            const double value = origin + (side == 0 ? size : -size) * std::exp2(static_cast<double>(i) / per_octave);
            const auto [before, at_before] = std::exchange(last.at(side), {value, residual(value)});
            const double at_value = last.at(side).second;
            if (!(at_before * at_value <= 0) || std::isinf(at_before) || std::isinf(at_value)) continue;
            const double root = sign_change(residual, std::min(before, value), std::max(before, value));
            if (std::abs(residual(root)) <= last_step * std::max(std::abs(at_before), std::abs(at_value))) return root;
        }
    }
    return std::nullopt;
}

}  // namespace

double root_from(const Equation& equation, double start) {
    if (const auto root = by_newton(equation, start)) return *root;
    return by_search(equation, start, start == 0 ? -octaves : -octaves / 2, 1).value_or(NAN);
}

std::optional<double> other_root(const Equation& equation, double known) {
    constexpr int beyond_rounding = -16;
    return by_search(equation, known, known == 0 ? -octaves / 2 : beyond_rounding, 3);
}

double sign_change(const std::function<double(double)>& function, double from, double to) try {
    std::uintmax_t iterations = 2 * std::uintmax_t{most_iterations};
    const auto [low, high] =
        boost::math::tools::toms748_solve(function, from, to, boost::math::tools::eps_tolerance<double>(), iterations);
    return std::abs(function(low)) < std::abs(function(high)) ? low : high;
} catch (const std::exception&) {
    return NAN;  // A value was not a number
}

}  // namespace bvplab

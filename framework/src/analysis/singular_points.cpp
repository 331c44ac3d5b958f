#include "analysis/singular_points.hpp"

#include "analysis/local_modes.hpp"
#include "analysis/probe_state.hpp"
#include "core/solution_algebra.hpp"

#include <utility>

namespace bvplab {
namespace {

/// An end such as pi is rounded, so a pole there may show only as a value `pole_contrast` times above that at
/// `beside_end` of the length away. Rounding puts the end 1e5 times nearer to the pole than that.
constexpr double beside_end = 1e-11;
constexpr double pole_contrast = 100;

/// A point is approached in steps, from a distance at which smooth terms are nearly constant to one at which rounding
/// still leaves the distance 7 digits. The first is relative to the length of the interval.
constexpr double first_distance = 1e-5;
constexpr double step_ratio = 8;
constexpr std::size_t steps = 5;
/// Values follow a power if their ratios from step to step agree this well.
constexpr double power_agreement = 0.05;
/// A slower growth cannot be told from that of a logarithm, whose integral polynomials follow well enough.
constexpr double least_growth = 0.05;
/// Powers of growth that differ by less than this are taken for equal.
constexpr double growth_margin = 0.05;
/// At an irregular point some exponents grow without bound. Beyond this they would drown the others in rounding.
constexpr double largest_exponent = 1e8;

/// The b with which value(step) = C t^-b + constant, or 0 if there is none.
template <class Value>
double power_of_growth(const Value& value) {
    const auto rise = [&](std::size_t step) { return value(step + 1) - value(step); };
    const double ratio = rise(steps - 2) / rise(steps - 3);
    for (std::size_t step = 0; step + 3 < steps; ++step) {
        if (!(std::abs(rise(step + 1) / rise(step) - ratio) < power_agreement * ratio)) return 0;
    }
    const double power = std::log(ratio) / std::log(step_ratio);
    return power > least_growth ? power : 0;
}

std::vector<Growth> growth_of(const Problem& problem, const Samples& samples) {
    constexpr std::size_t last = steps - 1;
    std::vector<Growth> all(problem.function_count());
    for (std::size_t function = 0; function < all.size(); ++function) {
        all[function].of_value = power_of_growth([&](std::size_t step) { return samples.f(function, step); });
        all[function].rise = std::abs(samples.f(function, last) - samples.f(function, 0));
    }
    const auto& entries = problem.shape().jacobian;
    for (std::size_t e = 0; e < entries.size(); ++e) {
        // A sum of powers need follow none at the first steps, so only the last counts.
        const double size = std::abs(samples.jacobian(e, last));
        const double power = std::log(size / std::abs(samples.jacobian(e, last - 1))) / std::log(step_ratio);
        Growth& growth = all[entries[e].equation];
        if (!(power > std::max(least_growth, growth.of_coefficients - growth_margin))) continue;
        if (power > growth.of_coefficients + growth_margin) growth.fastest.clear();
        growth.of_coefficients = std::max(growth.of_coefficients, power);
        growth.fastest.emplace_back(entries[e].quantity, size);
    }
    return all;
}

SingularSide examine(const Problem& problem, double x, double direction, const PerQuantity& state) {
    std::array<double, steps> points{};
    double offset = direction * first_distance * length_of(problem);
    for (double& point : points) {
        point = x + offset;
        offset /= step_ratio;
    }
    Samples samples(problem, points);
    evaluate_with_jacobian_at(problem, state, samples);
    SingularSide side{x, direction, growth_of(problem, samples)};
    if (std::ranges::none_of(side.growth, &Growth::has_singular_coefficient)) return side;
    const auto is_moderate = [](std::complex<double> exponent) { return std::abs(exponent) < largest_exponent; };
    for (std::size_t step = steps; step-- > 0;) {
        side.exponents = singular_exponents(problem, samples, step, points.at(step) - x);
        if (!side.exponents.empty() && std::ranges::all_of(side.exponents, is_moderate)) break;
    }
    return side;
}

/// Points nearer to each other or to an end than `room` count as one.
std::vector<double> singular_places(const Problem& problem, std::span<const Feature> features, double room) {
    std::vector<double> places;
    const std::array<bool, 2> is_singular = singular_ends(problem);
    if (is_singular[0]) places.push_back(problem.left());
    if (is_singular[1]) places.push_back(problem.right());
    for (const Feature& feature : features) {
        if (feature.is_singular) places.push_back(feature.x);
    }
    std::ranges::sort(places);
    places.erase(std::unique(places.begin(), places.end(), [&](double a, double b) { return b - a < room; }),
                 places.end());
    return places;
}

}  // namespace

std::array<bool, 2> singular_ends(const Problem& problem) {
    const double step = beside_end * length_of(problem);
    const std::array x{problem.left(), problem.left() + step, problem.right(), problem.right() - step};
    Samples samples(problem, x);
    evaluate_at(problem, generic_state(problem), samples);
    std::array<bool, 2> found{};
    for (std::size_t end = 0; end < 2; ++end) {
        bool has_looked_for_domain = false;
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            if (!std::isfinite(samples.f(function, 2 * end + 1)) && !std::exchange(has_looked_for_domain, true))
                evaluate_at(problem, state_in_domain(problem, x.at(2 * end + 1)), samples);
            const double beside = std::abs(samples.f(function, 2 * end + 1));
            found.at(end) |=
                std::isfinite(beside) && !(std::abs(samples.f(function, 2 * end)) <= pole_contrast * beside);
        }
    }
    return found;
}

bool Problem::has_singular_end() const { return singular_ends(*this) != std::array{false, false}; }

bool Growth::has_singular_coefficient() const { return of_coefficients > 1 - growth_margin; }

bool Growth::follows_coefficients() const { return !is_integrable() && of_value > of_coefficients - growth_margin; }

double SingularSide::roughness() const {
    double least = 1;
    for (const Growth& equation : growth) {
        if (equation.is_integrable()) least = std::min(least, 1 - equation.of_value);
    }
    for (const std::complex<double>& exponent : exponents) {
        if (exponent.real() > exponent_margin && exponent.real() < 1 - exponent_margin)
            least = std::min(least, exponent.real());
    }
    return least;
}

std::size_t SingularSide::exponents_above(double least) const {
    return static_cast<std::size_t>(
        std::ranges::count_if(exponents, [&](std::complex<double> exponent) { return exponent.real() > least; }));
}

std::size_t SingularSide::interval_in(const Mesh& mesh) const {
    return mesh.interval_at(direction > 0 ? x : std::nextafter(x, -infinity));
}

std::vector<SingularSide> find_singular_sides(const Problem& problem, std::span<const Feature> features) {
    const double room = 2 * first_distance * length_of(problem);
    std::vector<SingularSide> sides;
    for (const double x : singular_places(problem, features, room)) {
        for (const double direction : {-1.0, 1.0}) {
            const double beside = x + direction * room;
            if (beside < problem.left() || beside > problem.right()) continue;
            sides.push_back(examine(problem, x, direction, state_in_domain(problem, beside)));
        }
    }
    return sides;
}

std::vector<SingularSide> sides_along(const Problem& problem, std::span<const SingularSide> sides,
                                      const Solution& solution) {
    std::vector<SingularSide> along;
    for (const SingularSide& side : sides)
        along.push_back(examine(problem, side.x, side.direction, quantities_at(solution, side.x)));
    return along;
}

/// At an end, a solution must vanish whose highest state follows about t or a higher power, as a polynomial can.
/// Inside the interval one side is approached from afar, and for that any singular coefficient will do.
std::vector<double> degenerate_points(const Problem& problem, std::span<const SingularSide> sides) {
    constexpr double near_to_one = 0.9;
    std::vector<double> points;
    for (const SingularSide& side : sides) {
        const bool is_inner = side.x != problem.left() && side.x != problem.right();
        const bool is_degenerate = is_inner ? !side.exponents.empty() : side.exponents_above(near_to_one) > 0;
        if (is_degenerate && (points.empty() || points.back() != side.x)) points.push_back(side.x);
    }
    return points;
}

}  // namespace bvplab

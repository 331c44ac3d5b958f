// Two closed forms hold next to a singular end, at a small distance t from it:
// - Frobenius: the principal solution of one second-order equation is t^r, for its larger exponent r.
// - Picard: where all coefficients are integrable powers of t, z(0) = z(t) - (integral of A) z(t).
// Each is tried at distances that fall by a fixed ratio, and the cut goes where its error is small enough, or least.
#include "analysis/end_models.hpp"

#include "analysis/conditions.hpp"
#include "analysis/local_modes.hpp"

#include <optional>

namespace bvplab {
namespace {

constexpr double distance_ratio = 4;
/// Down to 1e-60 of the length, where the square of a coefficient 1 / t^2 still fits a double.
constexpr std::size_t most_distances = 100;
/// The error of a trim is only roughly known, so it is kept to this share of the tolerance.
constexpr double tolerance_share = 1e-3;
/// A closed form that is never better than this does not describe the end.
constexpr double largest_error = 1e-5;
/// From this exponent on, a graded mesh resolves the power and its slope easily.
constexpr double smooth_exponent = 2;
/// A discriminant within this many times its own uncertainty is taken for that of a double root.
constexpr double double_root_margin = 8;

/// The Jacobian at falling distances from an end, for mu = 0 and for a large mu.
class Descent {
public:
    Descent(const Problem& problem, const SingularSide& side, double mu)
        : problem_(&problem),
          end_(side.x),
          mu_(mu),
          x_(points(problem, side)),
          plain_(problem, x_),
          shifted_(problem, x_) {
        plain_.evaluate_with_jacobian(std::array{0.0});
        shifted_.evaluate_with_jacobian({&mu, 1});
    }

    /// Those steps that have a next one.
    [[nodiscard]] std::size_t steps() const { return std::max<std::size_t>(x_.size(), 1) - 1; }
    [[nodiscard]] double x(std::size_t step) const { return x_[step]; }
    [[nodiscard]] double offset(std::size_t step) const { return x_[step] - end_; }
    [[nodiscard]] double share_of_length(std::size_t step) const {
        return std::abs(offset(step)) / length_of(*problem_);
    }
    /// The relative error that rounding leaves in the distance.
    [[nodiscard]] double blur(std::size_t step) const { return epsilon * (1 + std::abs(end_ / offset(step))); }
    [[nodiscard]] const Samples& samples(bool is_shifted) const { return is_shifted ? shifted_ : plain_; }
    /// An entry of the Jacobian is the first of these plus mu times the second.
    [[nodiscard]] double part(bool of_mu, std::size_t entry, std::size_t step) const {
        return of_mu ? (shifted_.jacobian(entry, step) - plain_.jacobian(entry, step)) / mu_
                     : plain_.jacobian(entry, step);
    }

private:
    /// They start inside the piece next to the end.
    static std::vector<double> points(const Problem& problem, const SingularSide& side) {
        const std::vector<double>& breaks = problem.shape().interval;
        double offset = (side.direction > 0 ? breaks[1] : breaks[breaks.size() - 2]) - side.x;
        std::vector<double> x;
        while (x.size() < most_distances && std::abs(offset /= distance_ratio) > 1000 * epsilon * std::abs(side.x))
            x.push_back(side.x + offset);
        return x;
    }

    const Problem* problem_;
    double end_, mu_;
    std::vector<double> x_;
    Samples plain_, shifted_;
};

/// The first step from which on the errors stay below `goal` until they are least, or else the one with the least.
std::size_t best_step(const std::vector<double>& errors, double goal) {
    auto step = static_cast<std::size_t>(std::ranges::min_element(errors) - errors.begin());
    while (step > 0 && errors[step - 1] <= goal) --step;
    return step;
}

/// The exponents of the function itself, as mean +- sqrt(discriminant).
struct Indicial {
    double mean = not_a_number, discriminant = not_a_number;

    Indicial(const Problem& problem, const Descent& descent, bool is_shifted, std::size_t step) {
        const auto of_slope = singular_exponents(problem, descent.samples(is_shifted), step, descent.offset(step));
        if (of_slope.empty()) return;
        mean = 1 + (of_slope[0] + of_slope[1]).real() / 2;
        discriminant = std::pow((of_slope[0] - of_slope[1]) / 2.0, 2).real();
    }
    [[nodiscard]] double distance(const Indicial& other) const {
        const double sum = std::abs(mean - other.mean) + std::abs(discriminant - other.discriminant);
        return std::isnan(sum) ? infinity : sum;
    }
};

bool reads_only_the_value(const Problem& problem, std::size_t condition) {
    const auto readings = readings_of(problem, condition);
    return readings.size() == 1 && readings[0].derivative == 0;
}

/// An error d in the exponent at the cut reaches the eigenvalues as d (t / reach)^(r1 - r2), and the slope as
/// d (t / reach)^(r1 - 1). The reach is where the exponents have changed by their own size.
std::optional<Trim> frobenius_trim(const Problem& problem, double end, const Descent& descent, double goal) {
    const std::vector<std::size_t> conditions = conditions_at(problem, end);
    if (problem.function_count() != 1 || problem.state_count() != 2 || conditions.size() != 1) return std::nullopt;
    std::vector<double> drift;
    std::size_t reach = 0;
    for (std::size_t step = 0; step < descent.steps(); ++step) {
        const Indicial next(problem, descent, false, step + 1);
        drift.push_back(
            std::max(next.distance({problem, descent, false, step}), next.distance({problem, descent, true, step})) +
            descent.blur(step));
        if (drift.back() > 1) reach = step + 1;
    }
    const std::size_t nearest = best_step(drift, 0);
    if (drift[nearest] > largest_error || reach > nearest) return std::nullopt;
    const Indicial limit(problem, descent, false, nearest);
    const bool is_double = std::abs(limit.discriminant) <= double_root_margin * drift[nearest];
    const double half_gap = is_double ? 0 : std::sqrt(limit.discriminant);
    const double exponent = limit.mean + half_gap;
    const bool is_fractional = std::abs(exponent - std::round(exponent)) > exponent_margin;
    // Where the other solution has a limit, any condition but y = 0 picks that one, and it is smooth.
    const bool is_principal =
        std::abs(limit.mean - half_gap) > exponent_margin || reads_only_the_value(problem, conditions[0]);
    if (!(exponent > 0 && exponent < smooth_exponent && is_fractional && is_principal)) return std::nullopt;

    const auto error_at = [&](std::size_t step, double power) {
        return step < reach ? infinity : drift[step] * std::pow(descent.offset(step) / descent.offset(reach), power);
    };
    std::vector<double> errors;
    for (std::size_t step = 0; step < drift.size(); ++step)
        errors.push_back(error_at(step, std::min(2 * half_gap, exponent > 1 ? exponent - 1 : exponent)));
    const std::size_t step = best_step(errors, goal);
    const LinearForm follows_power{{-exponent, descent.offset(step)}};
    return Trim{end, descent.x(step), {{conditions[0], follows_power}}, {{}, {}}, error_at(step, 2 * half_gap)};
}

/// The integral of C t^-b up to a step is its value there times t / (1 - b).
double integral_to(const Descent& descent, bool of_mu, std::size_t entry, std::size_t step) {
    const double value = descent.part(of_mu, entry, step);
    const double growth = std::log(descent.part(of_mu, entry, step + 1) / value) /
                          std::log(descent.offset(step) / descent.offset(step + 1));
    return value * descent.offset(step) / (1 - (growth < 1 - exponent_margin ? growth : 0));
}

std::vector<LinearForm> limits_by_picard(const Problem& problem, const Descent& descent, std::size_t step) {
    const std::size_t n = problem.state_count();
    std::vector<LinearForm> limits(n, {std::vector<double>(n), std::vector<double>(n)});
    for (std::size_t state = 0; state < n; ++state) limits[state].constant[state] = 1;
    for_each_derivative(problem, [&](std::size_t state) { limits[state - 1].constant[state] = -descent.offset(step); });
    const auto& entries = problem.shape().jacobian;
    for (std::size_t e = 0; e < entries.size(); ++e) {
        if (entries[e].quantity >= n) continue;
        LinearForm& limit = limits[highest_state(problem, entries[e].equation)];
        limit.constant[entries[e].quantity] -= integral_to(descent, false, e, step);
        limit.by_mu[entries[e].quantity] -= integral_to(descent, true, e, step);
    }
    return limits;
}

/// The integrals are of the size t^(1 - b). The next term of the series is their square, and rounding blurs them.
std::optional<Trim> picard_trim(const Problem& problem, const SingularSide& side, const Descent& descent, double goal) {
    const double growth = std::ranges::max(side.growth, {}, &Growth::of_coefficients).of_coefficients;
    const std::vector<std::size_t> conditions = conditions_at(problem, side.x);
    if (growth == 0 || !side.exponents.empty() || conditions.empty() || !has_separated_conditions(problem))
        return std::nullopt;
    std::vector<double> errors;
    for (std::size_t step = 0; step < descent.steps(); ++step) {
        const double size = std::pow(descent.share_of_length(step), 1 - growth);
        errors.push_back(size * (size + descent.blur(step + 1)));
    }
    const std::size_t step = best_step(errors, goal);
    Trim trim{side.x, descent.x(step), {}, limits_by_picard(problem, descent, step), errors[step]};
    const ConditionValues at_end(problem, std::array{0.0});
    for (const std::size_t condition : conditions) {
        LinearForm form{std::vector<double>(problem.state_count()), std::vector<double>(problem.state_count())};
        for (const Reading& reading : readings_of(problem, condition)) {
            if (!reading.is_state()) return std::nullopt;  // The form would not be affine in mu
            for (std::size_t state = 0; state < problem.state_count(); ++state) {
                form.constant[state] +=
                    at_end.derivative(condition, reading) * trim.limits[reading.quantity].constant[state];
                form.by_mu[state] += at_end.derivative(condition, reading) * trim.limits[reading.quantity].by_mu[state];
            }
        }
        trim.conditions.emplace_back(condition, std::move(form));
    }
    return trim;
}

}  // namespace

std::vector<Trim> find_trims(const Problem& problem, std::span<const SingularSide> sides, double mu, double tolerance) {
    std::vector<Trim> trims;
    for (const SingularSide& side : sides) {
        if (side.x != problem.left() && side.x != problem.right()) continue;
        const Descent descent(problem, side, mu);
        if (descent.steps() == 0) continue;
        std::optional<Trim> trim = picard_trim(problem, side, descent, tolerance_share * tolerance);
        if (!trim) trim = frobenius_trim(problem, side.x, descent, tolerance_share * tolerance);
        if (trim && trim->error <= largest_error) trims.push_back(std::move(*trim));
    }
    return trims;
}

}  // namespace bvplab

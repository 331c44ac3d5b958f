#include "drivers/singular_points.hpp"

#include "core/local_modes.hpp"
#include "core/numbers.hpp"
#include "drivers/scales.hpp"
#include "drivers/verification.hpp"

#include <bvplab/samples.hpp>

#include <fmt/format.h>

#include <array>
#include <utility>

namespace bvplab {
namespace {

constexpr double ratio = 8;
/// Exponents this near to an integer count as that integer. No usual exponent lies just this far from one.
constexpr double exponent_margin = 0.0123;

/// The solutions of the linearized equations whose states have limits at a singular point, seen from one side.
struct Limits {
    std::size_t zero = 0;
    std::size_t nonzero = 0;
};

/// The equations at distances from a singular point that fall by `ratio`, with the states held at their values there,
/// or at 0 if the solution is empty.
class Approach {
public:
    Approach(const Problem& problem, const Solution& solution, double point, double direction)
        : problem_(&problem),
          direction_(direction),
          first_distance_(1e-5 * (problem.right() - problem.left())),
          samples_(problem, points(point, direction * first_distance_)) {
        PerQuantity z(problem);
        if (!solution.empty()) {
            solution.states({&point, 1}, {z.data(), problem.state_count()});
            std::ranges::copy(solution.unknowns(), z.data() + problem.state_count());
        }
        for (std::size_t i = 0; i < samples_.states().size(); ++i) samples_.states()[i] = z[i / count];
        samples_.evaluate_with_jacobian({z.data() + problem.state_count(), problem.unknown_count()});
    }

    /// For f = C r^-b plus a constant, the integral of its excess over its value at `gap` is C gap^(1-b) b / (1 - b).
    /// 0 if f is not of that form.
    [[nodiscard]] double missed(std::size_t function, double gap) const {
        const auto rise = [&](std::size_t i) { return samples_.f(function, i + 1) - samples_.f(function, i); };
        const double growth = rise(count - 2) / rise(count - 3);
        for (std::size_t i = 0; i + 3 < count; ++i) {
            if (!(std::abs(rise(i + 1) / rise(i) - growth) < 0.05 * growth && growth > 1.1)) return 0;
        }
        const double b = std::log(growth) / std::log(ratio);
        if (b > 0.999) return infinity;
        return std::abs(rise(0)) / (growth - 1) * gap * std::pow(first_distance_ / gap, b) * b / (1 - b);
    }

    /// As in y'/x: the solution then adjusts itself to keep f bounded.
    [[nodiscard]] bool has_singular_coefficient(std::size_t function) const {
        const auto& entries = problem_->shape().jacobian;
        for (std::size_t e = 0; e < entries.size(); ++e) {
            const bool is_state = entries[e].equation == function && entries[e].quantity < problem_->state_count();
            if (is_state &&
                std::abs(samples_.jacobian(e, count - 1)) > 0.9 * ratio * std::abs(samples_.jacobian(e, count - 2)))
                return true;
        }
        return false;
    }

    /// Nothing is counted unless some coefficient is singular.
    [[nodiscard]] Limits limits() const {
        Limits limits;
        bool is_singular = false;
        std::size_t order = 0;
        for (std::size_t function = 0; function < problem_->function_count(); ++function) {
            is_singular = is_singular || has_singular_coefficient(function);
            order = std::max(order, problem_->shape().functions[function].order);
        }
        if (!is_singular) return limits;
        const double offset = direction_ * first_distance_ / std::pow(ratio, count - 1);
        for (const std::complex<double>& exponent : singular_exponents(*problem_, samples_, count - 1, offset)) {
            const double whole = std::clamp(std::round(exponent.real()), 1 - static_cast<double>(order), 0.0);
            limits.zero += exponent.real() > exponent_margin ? 1 : 0;
            limits.nonzero += std::abs(exponent - whole) < exponent_margin ? 1 : 0;
        }
        return limits;
    }

private:
    static constexpr std::size_t count = 5;

    static std::array<double, count> points(double point, double offset) {
        std::array<double, count> x{};
        for (double& here : x) {
            here = point + offset;
            offset /= ratio;
        }
        return x;
    }

    const Problem* problem_;
    double direction_;
    double first_distance_;
    Samples samples_;
};

/// What an Approach needs beside its point.
double room_to_approach(const Problem& problem) { return 2e-5 * (problem.right() - problem.left()); }

/// By Routh's table. `coefficients` are in order of rising powers.
std::size_t roots_right_of_zero(const std::vector<double>& coefficients) {
    std::vector<double> c(coefficients.rbegin(), coefficients.rend());
    std::size_t count = 0;
    for (std::size_t row = 0; row + 1 < c.size(); ++row) {
        count += c[row] * c[row + 1] < 0 ? 1 : 0;
        for (std::size_t j = row + 2; j + 1 < c.size(); j += 2) c[j] -= c[row] / c[row + 1] * c[j + 1];
    }
    return count;
}

/// How many solutions |x - end|^r have Re r > `least`. The exponents are the roots of the indicial polynomial
/// r (r - 1) ... (r - m + 1) - sum of f_d (x - end)^(m - d) r ... (r - d + 1), taken here in powers of r - least.
/// At an irregular end the roots differ so much in size that singular_exponents() would lose the small ones.
std::size_t exponents_above(const Problem& problem, double end, double least) {
    const double near = end + (end == problem.left() ? 1e-9 : -1e-9) * (problem.right() - problem.left());
    Samples samples(problem, std::array{near});
    samples.evaluate_with_jacobian(std::vector<double>(problem.unknown_count()));
    const auto& entries = problem.shape().jacobian;
    const std::size_t order = problem.state_count();
    std::vector<double> polynomial{1};
    for (std::size_t d = order; d-- > 0;) {
        polynomial.insert(polynomial.begin(), 0);
        for (std::size_t i = 0; i + 1 < polynomial.size(); ++i)
            polynomial[i] += (least - static_cast<double>(d)) * polynomial[i + 1];
        for (std::size_t e = 0; e < entries.size(); ++e) {
            if (entries[e].quantity == d) polynomial[0] -= samples.jacobian(e, 0) * std::pow(near - end, order - d);
        }
    }
    return roots_right_of_zero(polynomial);
}

}  // namespace

double add_singular_errors(const Run& run, const Problem& problem, const Solution& solution,
                           std::span<const double> allowed, LocalErrors& errors) {
    const Mesh& mesh = solution.mesh();
    // A method of order p has its nearest point about 2 h / p^2 from a node.
    const double share = std::min(0.5, 2.0 / (run.order.between_nodes * run.order.between_nodes));
    const double room = room_to_approach(problem);
    double total = 0;
    double before = -infinity;
    for (const Feature& feature : run.features) {
        if (!feature.is_singular || std::abs(feature.x - std::exchange(before, feature.x)) < room) continue;
        for (const double direction : {-1.0, 1.0}) {
            if (feature.x + direction * room < problem.left() || feature.x + direction * room > problem.right())
                continue;
            const Approach approach(problem, solution, feature.x, direction);
            const std::size_t i =
                mesh.interval_at(feature.x + direction * 16 * epsilon * std::abs(feature.x) + direction * 1e-300);
            double worst = 0;
            for (std::size_t function = 0; function < problem.function_count(); ++function) {
                if (approach.has_singular_coefficient(function)) continue;
                worst = std::max(worst, approach.missed(function, share * mesh.width(i)) /
                                            allowed[problem.first_state(function + 1) - 1]);
            }
            errors.ratios[i] = std::clamp(3 * worst, errors.ratios[i], 1e30);
            total += worst;
        }
    }
    return total;
}

Outcome check_singular_ends(const Run& run, const Problem& problem) {
    const ProblemShape& shape = problem.shape();
    if (!shape.linear || problem.function_count() > 1) return Outcome::success();
    const std::size_t order = problem.state_count();
    for (const Feature& feature : run.features) {
        if (!feature.is_singular || (feature.x != problem.left() && feature.x != problem.right())) continue;
        std::size_t conditions = 0;
        std::size_t highest = 0;
        for (const Condition& condition : shape.conditions) {
            const auto is_here = [&](std::size_t input) {
                return input / order < shape.condition_points.size() &&
                       shape.condition_points[input / order] == feature.x;
            };
            if (condition.inputs.empty() || !std::ranges::all_of(condition.inputs, is_here)) continue;
            ++conditions;
            highest = std::max(highest, std::ranges::max(condition.inputs) % order);
        }
        if (conditions == 0) continue;
        // Those count that the conditions cannot see, and whose states are bounded.
        const double least =
            std::max(static_cast<double>(highest) + exponent_margin, static_cast<double>(order) - 1 - exponent_margin);
        const std::size_t unseen = exponents_above(problem, feature.x, least);
        if (unseen + conditions <= order) continue;
        return not_unique(fmt::format(
            "at the singular end {} = {:g}, {} independent solutions vanish, so the conditions there fix too little",
            shape.variable, feature.x, unseen));
    }
    return Outcome::success();
}

Outcome check_inner_singular_points(const Run& run, const Problem& problem, const Solution& solution) {
    const double room = room_to_approach(problem);
    for (const Feature& feature : run.features) {
        if (!feature.is_singular || feature.x - room < problem.left() || feature.x + room > problem.right()) continue;
        const Limits before = Approach(problem, solution, feature.x, -1).limits();
        const Limits after = Approach(problem, solution, feature.x, 1).limits();
        const std::size_t independent = before.zero + after.zero + std::min(before.nonzero, after.nonzero);
        if (independent <= problem.state_count()) continue;
        // A root at 0 is found only to within rounding.
        const double place = std::abs(feature.x) < 1e-9 * room ? 0 : feature.x;
        return not_unique(
            fmt::format("the equations are singular at {} = {:g}, where solutions that vanish can be "
                        "added on one side alone, so each side needs solving by itself",
                        problem.shape().variable, place));
    }
    return Outcome::success();
}

}  // namespace bvplab

#include "arrays/differences.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace bvplab {
namespace {

using In = ArraySystem::In;
using Out = ArraySystem::Out;

constexpr double unit_rounding = std::numeric_limits<double>::epsilon();
/// An input that is nowhere larger is taken for the rounding of a zero, which says nothing of its scale.
constexpr double only_rounding = 1e-12;
/// Of an input's scale: the least that a value counts as, and the far step.
constexpr double least_share = 1e-4;
constexpr double far_share = 1e-3;
/// How many rounding errors a value of the function is taken to have.
constexpr double roundings = 8;
/// One call gets no more numbers than this, unless a single change needs them.
constexpr std::size_t numbers_per_call = 1U << 15U;

/// The function at the inputs as they are, which is change 0, and with each input moved by each of its steps.
class Changes {
public:
    Changes(const decltype(ArraySystem::equations)& function, In x, In y, In p, std::size_t outputs)
        : function_(&function), x_(x), y_(y), p_(p), outputs_(outputs), states_(y.size() / x.size()) {
        steps_.reserve(y.size() + p.size() * x.size());
        for (std::size_t state = 0; state < states_; ++state) {
            const In row = y.subspan(state * x.size(), x.size());
            const auto [least, most] = std::ranges::minmax(row);
            for (const double value : row) steps_.push_back(steps_for(value, least, most));
        }
        for (const double value : p) steps_.insert(steps_.end(), x.size(), steps_for(value, value, value));
        results_.resize((1 + 2 * inputs()) * outputs * x.size());
        const std::size_t shared = 1 + 2 * states_;
        const std::size_t together = std::max<std::size_t>(1, numbers_per_call / std::max<std::size_t>(1, y.size()));
        for (std::size_t first = 0; first < shared; first += together) {
            const std::size_t count = std::min(together, shared - first);
            // One step out of the domain may have spoilt the whole call.
            for (std::size_t i = 0, again = evaluate(first, count) || count == 1 ? 0 : count; i < again; ++i)
                evaluate(first + i, 1);
        }
        for (std::size_t change = shared; change <= 2 * inputs(); ++change) evaluate(change, 1);
    }

    [[nodiscard]] std::size_t inputs() const { return states_ + p_.size(); }
    [[nodiscard]] double input(std::size_t index, std::size_t point) const {
        return index < states_ ? y_[index * x_.size() + point] : p_[index - states_];
    }
    [[nodiscard]] StepPair steps(std::size_t index, std::size_t point) const {
        return steps_[index * x_.size() + point];
    }
    [[nodiscard]] In result(std::size_t change, std::size_t output) const {
        return In(results_).subspan((change * outputs_ + output) * x_.size(), x_.size());
    }

private:
    /// False if no value is a number.
    bool evaluate(std::size_t first, std::size_t count) {
        const std::size_t points = x_.size();
        const std::size_t width = count * points;
        std::vector<double> x(width);
        std::vector<double> y(states_ * width);
        std::vector<double> p(p_.begin(), p_.end());
        for (std::size_t i = 0; i < count; ++i) {
            std::ranges::copy(x_, &x[i * points]);
            for (std::size_t state = 0; state < states_; ++state)
                std::copy_n(&y_[state * points], points, &y[state * width + i * points]);
            if (first + i == 0) continue;
            const std::size_t index = (first + i - 1) / 2;
            const auto step = (first + i) % 2 == 1 ? &StepPair::near : &StepPair::far;
            if (index >= states_) p[index - states_] += steps(index, 0).*step;
            for (std::size_t point = 0; index < states_ && point < points; ++point)
                y[index * width + i * points + point] += steps(index, point).*step;
        }
        std::vector<double> f(outputs_ * width);
        (*function_)(x, y, p, f);
        for (std::size_t i = 0; i < count; ++i) {
            for (std::size_t output = 0; output < outputs_; ++output)
                std::copy_n(&f[output * width + i * points], points,
                            &results_[((first + i) * outputs_ + output) * points]);
        }
        return std::ranges::any_of(f, [](double value) { return !std::isnan(value); });
    }

    const decltype(ArraySystem::equations)* function_;
    In x_, y_, p_;
    std::size_t outputs_, states_;
    std::vector<StepPair> steps_;
    std::vector<double> results_;
};

}  // namespace

/// The function may hold numbers near 1 beside a small input, as exp(y) - 1 does. Against both its curvature on the
/// scale s and such rounding, the best step is sqrt(epsilon s).
StepPair steps_for(double value, double least, double most) {
    const double largest = std::max(std::abs(least), std::abs(most));
    const double scale = largest > only_rounding ? largest : 1;
    const double local = largest > only_rounding ? std::max(std::abs(value), least_share * scale) : 1;
    const double sign = 2 * value > least + most ? -1 : 1;
    const auto exact = [&](double step) { return (value + sign * step) - value; };
    return {exact(std::sqrt(unit_rounding * local * std::max(scale, 1.0))), exact(far_share * std::max(scale, 1.0))};
}

double better_quotient(double near, double far, double rounding) {
    return !std::isfinite(near) || (std::isfinite(far) && std::abs(far - near) <= rounding) ? far : near;
}

void difference(const decltype(ArraySystem::equations)& function, In x, In y, In p, Out f, Out jacobian) {
    const std::size_t points = x.size();
    const Changes changes(function, x, y, p, f.size() / points);
    std::vector<double> terms(points);
    for (std::size_t output = 0; output * points < f.size(); ++output) {
        const In value = changes.result(0, output);
        std::ranges::copy(value, &f[output * points]);
        const Out rows = jacobian.subspan(output * changes.inputs() * points, changes.inputs() * points);
        // The size of the terms that make up the value, which may cancel.
        std::ranges::transform(value, terms.begin(), [](double v) { return std::abs(v); });
        for (std::size_t index = 0; index < changes.inputs(); ++index) {
            const In moved = changes.result(2 * index + 1, output);
            for (std::size_t j = 0; j < points; ++j) {
                rows[index * points + j] = (moved[j] - value[j]) / changes.steps(index, j).near;
                terms[j] += std::abs(rows[index * points + j] * changes.input(index, j));
            }
        }
        for (std::size_t index = 0; index < changes.inputs(); ++index) {
            const In moved = changes.result(2 * index + 2, output);
            for (std::size_t j = 0; j < points; ++j) {
                double& entry = rows[index * points + j];
                const auto [near, far] = changes.steps(index, j);
                const double size = terms[j] + std::abs(entry * far) / far_share;
                entry = better_quotient(entry, (moved[j] - value[j]) / far,
                                        roundings * unit_rounding * size / std::abs(near));
            }
        }
    }
}

}  // namespace bvplab

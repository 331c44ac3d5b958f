// Lambdas whose interval has unknown points. As for a file, each piece is stretched, in a system of the first order.
#include "posed/unknown_points.hpp"

#include "posed/path.hpp"

#include <bvplab/internal/posed.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace bvplab {
namespace {

using detail::Dual;
using detail::Numbers;
using detail::Real;

/// The lambdas take the variable as a plain number, so their derivative by it is a central difference, over this
/// share of a piece. Only the Jacobian has its error.
constexpr double difference_share = 6e-6;

/// The interval, with the number of the unknown at each point that has one.
struct Points {
    explicit Points(const ProblemOutline& outline)
        : starts(outline.interval), unknowns(starts.size()), functions(outline.functions) {
        for (const std::size_t unknown : outline.unknown_points) {
            const auto place = unknown < outline.unknowns.size()
                                   ? std::ranges::find(starts, outline.unknowns[unknown].start)
                                   : starts.end();
            if (place == starts.end() || outline.eigenvalue_power > 0)
                throw InputError(
                    "each of the unknown_points must be the number of an unknown whose start is a point of the "
                    "interval");
            unknowns[place - starts.begin()] = unknown;
        }
        for (const Function& function : functions) states += function.order;
    }

    /// `equations(x, f)` gives the user's f at the place `x`, which is of the lambdas' type of number.
    template <class Value, class Equations>
    void rates(double s, const Numbers<const Value>& z, Numbers<Value>& rates, const Equations& equations) const {
        const auto i =
            static_cast<std::size_t>(std::upper_bound(starts.begin() + 1, starts.end() - 1, s) - starts.begin());
        const auto point = [&](std::size_t k) { return unknowns[k] ? z[states + *unknowns[k]] : Value(starts[k]); };
        const double width = starts[i] - starts[i - 1];
        const Value stretch = std::isinf(width) ? Value(1.0) : Value((point(i) - point(i - 1)) / width);
        const std::size_t anchor = std::isinf(starts[i - 1]) ? i : i - 1;
        std::vector<Value> f(functions.size());
        equations(Value(point(anchor) + stretch * (s - starts[anchor])),
                  difference_share * std::min({s - starts[i - 1], starts[i] - s, 1 + std::abs(s)}), f);
        std::size_t state = 0;
        for (std::size_t function = 0; function < f.size(); ++function) {
            for (std::size_t d = 1; d <= functions[function].order; ++d, ++state)
                rates[state] = stretch * (d < functions[function].order ? z[state + 1] : f[function]);
        }
    }

    std::vector<double> starts;
    std::vector<std::optional<std::size_t>> unknowns;
    std::vector<Function> functions;
    std::size_t states = 0;
};

ProblemShape users_shape(const ProblemOutline& outline) {
    ProblemShape shape{outline.interval, outline.functions, outline.unknowns};
    shape.parameters = outline.parameters;
    return shape;
}

class PosedLambdas final : public PosedProblem {
public:
    PosedLambdas(const ProblemOutline& outline, std::unique_ptr<Problem> standard)
        : PosedProblem(users_shape(outline), std::move(standard)), points_(outline), exact_(outline.exact) {}

    [[nodiscard]] bool has_unknown_points() const override { return true; }
    [[nodiscard]] double evaluate_constant(const std::string& expression) const override {
        return standard().evaluate_constant(expression);
    }
    bool exact(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        for (std::size_t i = 0; exact_ && i < x.size(); ++i) values[i] = exact_(x[i], function);
        return static_cast<bool>(exact_);
    }

    [[nodiscard]] std::string disorder(std::span<const double> unknowns) const override {
        std::vector<std::string> names;
        for (const auto& unknown : points_.unknowns)
            names.push_back(unknown ? shape().unknowns[*unknown].name
                                    : fmt::format("{:g}", points_.starts[names.size()]));
        return disorder_of(stops_for(unknowns), names);
    }
    [[nodiscard]] PosedAnswer map_back(const Solution& solution, double tolerance) const override {
        return {SolutionPath(solution, stops_for(solution.unknowns())).fit(*this, same_states, tolerance)};
    }
    [[nodiscard]] Solution map_forward(const Solution& earlier, const Problem& cut) const override {
        return start_from(earlier, cut, stops_for(earlier.unknowns()), same_states);
    }

private:
    static void same_states(std::span<const double> /*x*/, std::span<const double> z, std::span<double> rows) {
        std::ranges::copy(z, rows.begin());
    }

    [[nodiscard]] std::vector<Stop> stops_for(std::span<const double> unknowns) const {
        std::vector<Stop> stops;
        for (const double start : points_.starts) {
            const std::optional<std::size_t> unknown = points_.unknowns[stops.size()];
            stops.push_back({unknown && *unknown < unknowns.size() ? unknowns[*unknown] : start, start, start});
        }
        return stops;
    }

    Points points_;
    std::function<double(double, std::size_t)> exact_;
};

/// The guess of a derivative is a difference of the function's.
ProblemOutline standard_outline(const ProblemOutline& outline) {
    ProblemOutline standard{
        .interval = outline.interval, .unknowns = outline.unknowns, .parameters = outline.parameters};
    std::vector<std::pair<std::size_t, std::size_t>> origins;
    for (std::size_t function = 0; function < outline.functions.size(); ++function) {
        for (std::size_t d = 0; d < outline.functions[function].order; ++d) {
            standard.functions.push_back({outline.functions[function].name + std::string(d, '\''), 1});
            origins.emplace_back(function, d);
        }
    }
    if (!outline.guess) return standard;
    const auto [first, last] = finite_part(outline.interval);
    standard.guess = [guess = outline.guess, origins, middle = std::midpoint(first, last),
                      step = 1e-3 * (last > first ? last - first : 1)](double x, std::size_t state) {
        const auto [function, derivative] = origins[state];
        const double h = x < middle ? step : -step;
        std::vector<double> values;
        for (std::size_t i = 0; i <= derivative; ++i) values.push_back(guess(x + static_cast<double>(i) * h, function));
        for (; values.size() > 1; values.pop_back()) {
            for (std::size_t i = 0; i + 1 < values.size(); ++i) values[i] = (values[i + 1] - values[i]) / h;
        }
        return values[0];
    };
    return standard;
}

}  // namespace

std::unique_ptr<Problem> with_unknown_points(const ProblemOutline& outline, const detail::Equations<Real>& values,
                                             const detail::Equations<Dual>& derivatives,
                                             const detail::Conditions& conditions) {
    const Points points(outline);
    const auto real_rates = [points, values](double s, const Numbers<const Real>& z, Numbers<Real>& rates) {
        points.rates(s, z, rates, [&](const Real& x, double /*step*/, std::vector<Real>& f) {
            Numbers<Real> results{f};
            values(x.value(), z, results);
        });
    };
    const auto dual_rates = [points, derivatives](double s, const Numbers<const Dual>& z, Numbers<Dual>& rates) {
        points.rates(s, z, rates, [&](const Dual& x, double step, std::vector<Dual>& f) {
            std::array<std::vector<Dual>, 2> beside{f, f};
            for (std::size_t i = 0; i < 3; ++i) {
                Numbers<Dual> results{i == 2 ? f : beside.at(i)};
                derivatives(x.value() + std::array{-step, step, 0.0}.at(i), z, results);
            }
            for (std::size_t i = 0; step > 0 && i < f.size(); ++i)
                f[i] = f[i] + (beside[1][i].value() - beside[0][i].value()) / (2 * step) * (x - x.value());
        });
    };
    std::unique_ptr<Problem> standard =
        detail::make_problem(standard_outline(outline), real_rates, dual_rates, conditions);
    if (standard->shape().interval != outline.interval)
        throw InputError("with unknown_points, the points of the conditions must all be in the interval");
    return std::make_unique<PosedLambdas>(outline, std::move(standard));
}

}  // namespace bvplab

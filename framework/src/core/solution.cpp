#include "core/legendre.hpp"
#include "core/numbers.hpp"

#include <bvplab/solution.hpp>

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace bvplab {
namespace {

double local_coordinate(const Mesh& mesh, std::size_t interval, double x) {
    return 2 * (x - mesh[interval]) / mesh.width(interval) - 1;
}

/// Horner's rule, such that an infinite `t` gives the limit.
double polynomial_at(std::span<const double> coefficients, std::size_t derivative, double t) {
    double value = 0;
    for (std::size_t n = coefficients.size(); n-- > derivative;) {
        double term = coefficients[n];
        for (std::size_t d = 0; d < derivative; ++d) term *= static_cast<double>(n - d);
        value = value == 0 ? term : value * t + term;
    }
    return value;
}

void require_inside(const Mesh& mesh, double x) {
    const double left = mesh.nodes().front();
    const double right = mesh.nodes().back();
    const double slack = 4 * epsilon * std::max(std::abs(left), std::abs(right));
    if (!(x >= left - slack && x <= right + slack)) {
        throw std::out_of_range(fmt::format("{} lies outside the interval from {} to {}", x, left, right));
    }
}

/// How many numbers `values` has per point: one per state or one per function.
std::size_t values_per_point(const Problem& problem, std::span<const double> values, std::size_t points) {
    for (const std::size_t width : {problem.state_count(), problem.function_count()}) {
        if (values.size() == points * width) return width;
    }
    throw std::invalid_argument(
        fmt::format("Solution: {} values are not one per state or per function at {} points", values.size(), points));
}

/// Fills one interval's series from `width` values at each of the points `t`.
void interpolate_interval(const Problem& problem, double h, std::span<const double> t, std::span<const double> values,
                          std::size_t width, std::span<double> coefficients) {
    const std::size_t terms = coefficients.size() / problem.state_count();
    const bool has_states = width == problem.state_count();
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        const std::size_t first = problem.first_state(function);
        for (std::size_t state = first; state < problem.first_state(function + 1); ++state) {
            const auto series = coefficients.subspan(state * terms, terms);
            if (has_states || state == first) {
                legendre::interpolate(t, values.subspan(has_states ? state : function), width, series);
            } else {
                std::ranges::copy(coefficients.subspan((state - 1) * terms, terms), series.begin());
                legendre::differentiate(series, 2 / h);
            }
        }
    }
}

/// Sums one interval's series at `batch` points from `first` on. Those from `end` on are left out.
/// The recurrence of one point waits on itself at every term; those of several points overlap.
template <std::size_t batch>
void sum_at(const Solution& solution, std::size_t interval, std::span<const double> x, std::size_t first,
            std::size_t end, std::span<double> z) {
    using Points = std::array<double, batch>;
    Points t{};
    for (std::size_t j = 0; j < batch; ++j)
        t[j] = local_coordinate(solution.mesh(), interval, x[std::min(first + j, end - 1)]);
    // Two states share a recurrence. An odd one out is taken twice.
    for (std::size_t state = 0; state < solution.state_count(); state += 2) {
        const std::size_t partner = std::min(state + 1, solution.state_count() - 1);
        const std::span<const double> c = solution.series(interval, state);
        const std::span<const double> other = solution.series(interval, partner);
        Points previous{};
        Points current = t;
        Points sums{};
        Points other_sums{};
        previous.fill(1);
        sums.fill(c[0]);
        other_sums.fill(other[0]);
        for (std::size_t n = 1; n < c.size(); ++n) {
            const double ratio = legendre::tabulated<legendre::ratio>(n);
            for (std::size_t j = 0; j < batch; ++j) {
                sums[j] += c[n] * current[j];
                other_sums[j] += other[n] * current[j];
                const double product = t[j] * current[j];
                current[j] = product + ratio * (product - std::exchange(previous[j], current[j]));
            }
        }
        for (std::size_t j = 0; j < batch; ++j) {
            const std::size_t point = std::min(first + j, end - 1);
            z[state * x.size() + point] = sums[j];
            z[partner * x.size() + point] = other_sums[j];
        }
    }
}

void require_terms(std::size_t terms) {
    if (terms == 0) throw std::invalid_argument("Solution: a series needs at least one term");
}

}  // namespace

Solution::Solution(const Problem& problem, Mesh mesh, std::vector<double> coefficients,
                   std::span<const double> unknowns)
    : mesh_(std::move(mesh)),
      first_states_(problem.function_count() + 1),
      coefficients_(std::move(coefficients)),
      unknowns_(unknowns.begin(), unknowns.end()) {
    const std::size_t count = mesh_.intervals() * problem.state_count();
    if (count == 0 || coefficients_.size() % count != 0 || unknowns.size() != problem.unknown_count()) {
        throw std::invalid_argument("Solution: the coefficients or the unknowns do not fit the problem and the mesh");
    }
    terms_ = coefficients_.size() / count;
    require_terms(terms_);
    for (std::size_t i = 0; i < first_states_.size(); ++i) first_states_[i] = problem.first_state(i);
}

Solution Solution::from_nodes(const Problem& problem, const Mesh& mesh, std::span<const double> values, int order,
                              std::span<const double> unknowns) {
    const std::size_t width = values_per_point(problem, values, mesh.intervals() + 1);
    // Through n points the error is O(h^n), and each derivative taken of the interpolant loses one order.
    auto terms = static_cast<std::size_t>(std::max(order, 2));
    if (width != problem.state_count())
        terms += std::ranges::max(problem.shape().functions, {}, &Function::order).order;

    const std::size_t stride = problem.state_count() * terms;
    std::vector<double> coefficients(mesh.intervals() * stride);
    legendre::Series t(terms);
    const auto breaks = mesh.breaks();
    for (std::size_t piece = 0; piece + 1 < breaks.size(); ++piece) {
        const std::size_t count = std::min(terms, breaks[piece + 1] - breaks[piece] + 1);
        for (std::size_t i = breaks[piece]; i < breaks[piece + 1]; ++i) {
            const std::size_t centred = i - std::min(i - breaks[piece], count / 2 - 1);
            const std::size_t first = std::min(centred, breaks[piece + 1] + 1 - count);
            for (std::size_t j = 0; j < count; ++j) t[j] = local_coordinate(mesh, i, mesh[first + j]);
            interpolate_interval(problem, mesh.width(i), t.terms().first(count), values.subspan(first * width), width,
                                 std::span(coefficients).subspan(i * stride, stride));
        }
    }
    return {problem, mesh, std::move(coefficients), unknowns};
}

Solution Solution::from_samples(const Problem& problem, const Mesh& mesh, std::span<const double> fractions,
                                std::span<const double> values, std::span<const double> unknowns) {
    const std::size_t terms = fractions.size();
    require_terms(terms);
    const std::size_t width = values_per_point(problem, values, mesh.intervals() * terms);
    const std::size_t stride = problem.state_count() * terms;
    std::vector<double> coefficients(mesh.intervals() * stride);
    legendre::Series t(terms);
    for (std::size_t j = 0; j < terms; ++j) t[j] = 2 * fractions[j] - 1;
    for (std::size_t i = 0; i < mesh.intervals(); ++i) {
        interpolate_interval(problem, mesh.width(i), t.terms(), values.subspan(i * terms * width), width,
                             std::span(coefficients).subspan(i * stride, stride));
    }
    return {problem, mesh, std::move(coefficients), unknowns};
}

Solution Solution::from_elements(const Problem& problem, const Mesh& mesh, std::span<const double> values,
                                 std::size_t degree, std::span<const double> unknowns) {
    const std::size_t width = problem.function_count();
    if (degree == 0 || values.size() != (degree * mesh.intervals() + 1) * width) {
        throw std::invalid_argument(fmt::format("Solution: {} values do not fit {} elements of degree {}",
                                                values.size(), mesh.intervals(), degree));
    }
    std::vector<double> fractions(degree + 1);
    for (std::size_t j = 0; j <= degree; ++j) fractions[j] = static_cast<double>(j) / static_cast<double>(degree);
    std::vector<double> samples;
    samples.reserve(mesh.intervals() * fractions.size() * width);
    for (std::size_t i = 0; i < mesh.intervals(); ++i) {
        const auto element = values.subspan(i * degree * width, fractions.size() * width);
        samples.insert(samples.end(), element.begin(), element.end());
    }
    return from_samples(problem, mesh, fractions, samples, unknowns);
}

double Solution::operator()(double x, std::size_t function, std::size_t derivative) const {
    if (empty()) throw std::out_of_range("there is no solution to evaluate: see the result's message");
    if (function + 1 >= first_states_.size()) throw std::out_of_range(fmt::format("there is no function {}", function));
    if (const Tail* tail = tail_at(x))
        return polynomial_at((*tail)[function], derivative, x - std::clamp(x, mesh_[0], mesh_.nodes().back()));
    require_inside(mesh_, x);
    const std::size_t interval = mesh_.interval_at(x);
    const std::size_t stored = std::min(derivative, first_states_[function + 1] - first_states_[function] - 1);
    legendre::Series copy(terms_);
    std::ranges::copy(series(interval, first_states_[function] + stored), copy.begin());
    const auto wanted = copy.terms();
    for (std::size_t d = stored; d < derivative; ++d) legendre::differentiate(wanted, 2 / mesh_.width(interval));
    return legendre::sum(wanted, local_coordinate(mesh_, interval, x));
}

void Solution::states(std::span<const double> x, std::span<double> z) const {
    if (empty()) throw std::out_of_range("there is no solution to evaluate: see the result's message");
    if (z.size() != x.size() * state_count())
        throw std::invalid_argument("Solution::states: the output has the wrong size");
    if (tails_[0].empty() && tails_[1].empty()) return states_on_mesh(x, z);
    std::vector<double> nearest(x.begin(), x.end());
    for (double& at : nearest) at = tail_at(at) != nullptr ? std::clamp(at, mesh_[0], mesh_.nodes().back()) : at;
    states_on_mesh(nearest, z);
    for (std::size_t i = 0; i < x.size(); ++i) {
        for (std::size_t function = 0; nearest[i] != x[i] && function + 1 < first_states_.size(); ++function) {
            for (std::size_t state = first_states_[function]; state < first_states_[function + 1]; ++state)
                z[state * x.size() + i] = (*this)(x[i], function, state - first_states_[function]);
        }
    }
}

const Solution::Tail* Solution::tail_at(double x) const {
    const Tail* tail = x < mesh_[0] ? &tails_.front() : x > mesh_.nodes().back() ? &tails_.back() : nullptr;
    return tail != nullptr && !tail->empty() ? tail : nullptr;
}

void Solution::states_on_mesh(std::span<const double> x, std::span<double> z) const {
    std::size_t interval = 0;
    for (std::size_t first = 0, end = 0; first < x.size(); first = end) {
        require_inside(mesh_, x[first]);
        const bool in_next =
            interval + 1 < mesh_.intervals() && x[first] >= mesh_[interval + 1] && x[first] < mesh_[interval + 2];
        interval = in_next ? interval + 1 : mesh_.interval_at(x[first]);
        const double left = mesh_[interval];
        const double right = mesh_[interval + 1];
        for (++end; end < x.size() && x[end] >= left && x[end] < right;) ++end;
        std::size_t next = first;
        for (; next + 2 < end; next += 4) sum_at<4>(*this, interval, x, next, end, z);
        if (next < end) sum_at<2>(*this, interval, x, next, end, z);
    }
}

}  // namespace bvplab

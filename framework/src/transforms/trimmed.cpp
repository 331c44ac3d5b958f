#include "transforms/trimmed.hpp"

#include "core/condition_inputs.hpp"
#include "core/solution_algebra.hpp"

#include <numbers>

namespace bvplab {
namespace {

/// Across an interval from t to 2 t, a series gains three quarters of a digit of any power with each term.
constexpr double grading = 2;
constexpr std::size_t most_intervals = 200;
/// Nodes this many rounding errors from the end still leave room for the points between them.
constexpr double nearest_node = 256 * epsilon;

/// Where the states at the cut start among the values that conditions read.
std::size_t first_input(const Problem& problem, const Trim& trim) {
    return trim.cut > trim.end ? 0 : first_input_at_right_end(problem);
}

ProblemShape trimmed_shape(const Problem& problem, const std::vector<Trim>& trims) {
    ProblemShape shape = problem.shape();
    for (const Trim& trim : trims) {
        std::ranges::replace(shape.interval, trim.end, trim.cut);
        std::ranges::replace(shape.condition_points, trim.end, trim.cut);
        for (const auto& [number, form] : trim.conditions) {
            std::vector<std::size_t>& inputs = shape.conditions[number].inputs = {};
            for (std::size_t state = 0; state < problem.state_count(); ++state)
                inputs.push_back(first_input(problem, trim) + state);
            if (largest_magnitude(form.by_mu) > 0) inputs.push_back(input_of_unknown(problem, 0));
        }
    }
    return shape;
}

/// Each state in a sliver, as limit + (value at the cut - limit) (t / t at the cut)^power.
class Sliver {
public:
    Sliver(const Problem& problem, const Trim& trim, const Solution& function)
        : problem_(&problem), trim_(&trim), at_cut_(quantities_at(function, trim.cut)) {
        for (std::size_t index = 0; index < problem.function_count(); ++index) {
            for (std::size_t d = 0; d < problem.shape().functions[index].order; ++d) {
                const std::size_t state = limits_.size();
                limits_.push_back(trim.limits[state](at_cut_, function.unknowns()[0]));
                // The power that matches the slope. A state that hardly changes has none to speak of.
                const double power =
                    (trim.cut - trim.end) * function(trim.cut, index, d + 1) / (at_cut_[state] - limits_[state]);
                powers_.push_back(power > -1 && power < 2 ? power : 2);
            }
        }
    }

    /// On a geometric mesh, down to where the bounded states have reached their limits.
    [[nodiscard]] Solution series(std::size_t terms, double tolerance, double mu) const {
        const double width = trim_->cut - trim_->end;
        double least_power = 1;
        for (const double power : powers_) least_power = power > 0 ? std::min(least_power, power) : least_power;
        std::vector<double> nodes{trim_->end, trim_->cut};
        for (double share = 1 / grading; nodes.size() < most_intervals && std::pow(share, least_power) > tolerance &&
                                         std::abs(share * width) > nearest_node * std::abs(trim_->end);
             share /= grading)
            nodes.push_back(trim_->end + share * width);
        std::ranges::sort(nodes);
        const Mesh mesh(std::move(nodes));
        std::vector<double> fractions(terms);
        for (std::size_t j = 0; j < terms; ++j)
            fractions[j] =
                (1 - std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) / static_cast<double>(terms))) / 2;
        std::vector<double> values;
        for (std::size_t i = 0; i < mesh.intervals() * terms; ++i) {
            const std::size_t interval = i / terms;
            const double share = (mesh[interval] - trim_->end + fractions[i % terms] * mesh.width(interval)) / width;
            for (std::size_t state = 0; state < limits_.size(); ++state)
                values.push_back(limits_[state] + (at_cut_[state] - limits_[state]) * std::pow(share, powers_[state]));
        }
        return Solution::from_samples(*problem_, mesh, fractions, values, {&mu, 1});
    }

private:
    const Problem* problem_;
    const Trim* trim_;
    PerQuantity at_cut_, limits_, powers_;
};

Solution joined(const Problem& problem, const Solution& left, const Solution& right) {
    std::vector<double> nodes(left.mesh().nodes().begin(), left.mesh().nodes().end() - 1);
    nodes.insert(nodes.end(), right.mesh().nodes().begin(), right.mesh().nodes().end());
    std::vector<double> breaks = break_points(left.mesh());
    for (const double x : break_points(right.mesh())) breaks.push_back(x);
    std::vector<double> coefficients(coefficients_of(left).begin(), coefficients_of(left).end());
    coefficients.insert(coefficients.end(), coefficients_of(right).begin(), coefficients_of(right).end());
    return {problem, Mesh(std::move(nodes), breaks), std::move(coefficients), left.unknowns()};
}

}  // namespace

double LinearForm::operator()(std::span<const double> states, double mu) const {
    double sum = 0;
    for (std::size_t i = 0; i < constant.size(); ++i) sum += constant[i] * states[i];
    for (std::size_t i = 0; i < by_mu.size(); ++i) sum += mu * by_mu[i] * states[i];
    return sum;
}

TrimmedProblem::TrimmedProblem(const Problem& problem, std::vector<Trim> trims)
    : ForwardingProblem(problem, trimmed_shape(problem, trims)), trims_(std::move(trims)) {}

void TrimmedProblem::conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const {
    inner().conditions(values, g, jacobian);
    const double mu = values.back();
    for (const Trim& trim : trims_) {
        const std::size_t first = first_input(*this, trim);
        for (const auto& [number, form] : trim.conditions) {
            g[number] = form(values.subspan(first), mu);
            if (jacobian.empty()) continue;
            const std::span<double> row = jacobian.subspan(number * values.size(), values.size());
            std::ranges::fill(row, 0.0);
            std::ranges::copy(form.constant, &row[first]);
            for (std::size_t i = 0; i < form.by_mu.size(); ++i) {
                row[first + i] += mu * form.by_mu[i];
                row.back() += form.by_mu[i] * values[first + i];
            }
        }
    }
}

std::vector<Feature> TrimmedProblem::features() const {
    std::vector<Feature> features = inner().features();
    std::erase_if(features, [&](const Feature& feature) { return feature.x < left() || feature.x > right(); });
    return features;
}

Solution TrimmedProblem::extended(const Solution& function, double tolerance) const {
    Solution whole = function;
    for (const Trim& trim : trims_) {
        const Solution sliver =
            Sliver(inner(), trim, function).series(function.series(0, 0).size(), tolerance, function.unknowns()[0]);
        whole = trim.cut > trim.end ? joined(inner(), sliver, whole) : joined(inner(), whole, sliver);
    }
    return whole;
}

}  // namespace bvplab

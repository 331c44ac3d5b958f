#include "posed/unknown_points.hpp"

#include <bvplab/internal/posed.hpp>
#include <bvplab/internal/problem_notes.hpp>
#include <bvplab/lambda_problem.hpp>
#include <bvplab/outcome.hpp>

#include <fmt/format.h>
#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

namespace bvplab::detail {
namespace {

template <class Type>
using ShortVector = boost::container::small_vector<Type, 8>;

template <class Vector>
auto span_of(Vector& vector) {
    return std::span(vector.data(), vector.size());
}

/// Marks a value that a lambda has not set.
constexpr double unset = -0x1.23456789abcdep1000;

/// What a lambda reads shows in its derivatives at values of all sizes, with no pattern that would make terms cancel.
constexpr std::array probe_sizes{0.7, -0.7, 1e-9, 1e9, -1e9};

void fill_probe(std::span<double> values, double size) {
    for (std::size_t j = 0; j < values.size(); ++j)
        values[j] = size * (1 + 0.3 * std::sin(static_cast<double>(j) + size));
}

/// Gives the inputs from `first` on the unit derivatives.
void seed(std::span<Dual> inputs, std::size_t first) {
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        inputs[i].inner.derivatives().setZero();
        if (i >= first && i < first + directions)
            inputs[i].inner.derivatives()[static_cast<Eigen::Index>(i - first)] = 1;
    }
}

class LambdaEvaluator final : public Evaluator {
public:
    /// It gives the derivatives that `entries` name.
    LambdaEvaluator(const Problem& problem, std::span<const Dependence> entries, const Equations<Real>& values,
                    const Equations<Dual>& derivatives)
        : states_(problem.state_count()),
          entries_(entries),
          values_(&values),
          derivatives_(&derivatives),
          z_(problem.quantity_count()),
          f_(problem.function_count()),
          dual_z_(z_.size()),
          dual_f_(f_.size()) {}

    void set_points(std::span<const double> x) override { x_.assign(x.begin(), x.end()); }

    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                  std::span<double> f, std::span<double> jacobian) override {
        if (count == 0) return;
        if (jacobian.empty()) return take_values(&x_[first], count, z, unknowns, f);
        std::ranges::copy(unknowns, dual_z_.data() + states_);
        for (std::size_t seeded = 0; seeded < dual_z_.size(); seeded += directions)
            take_derivatives(&x_[first], count, z, seeded, f, jacobian);
    }

private:
    void take_values(const double* x, std::size_t count, std::span<const double> z, std::span<const double> unknowns,
                     std::span<double> f) {
        std::ranges::copy(unknowns, z_.data() + states_);
        for (std::size_t point = 0; point < count; ++point) {
            for (std::size_t state = 0; state < states_; ++state) z_[state] = z[state * count + point];
            Numbers<Real> results{span_of(f_)};
            (*values_)(x[point], {span_of(z_)}, results);
            for (std::size_t i = 0; i < f_.size(); ++i) f[i * count + point] = f_[i].value();
        }
    }

    /// By the quantities from `seeded` on, as many as a Dual has directions. The values come with them.
    void take_derivatives(const double* x, std::size_t count, std::span<const double> z, std::size_t seeded,
                          std::span<double> f, std::span<double> jacobian) {
        seed(span_of(dual_z_), seeded);
        ShortVector<std::pair<const double*, double*>> copies;
        for (std::size_t i = 0; seeded == 0 && i < dual_f_.size(); ++i)
            copies.emplace_back(&dual_f_[i].inner.value(), &f[i * count]);
        for (std::size_t e = 0; e < entries_.size(); ++e) {
            const auto [equation, quantity] = entries_[e];
            if (quantity >= seeded && quantity < seeded + directions)
                copies.emplace_back(dual_f_[equation].inner.derivatives().data() + (quantity - seeded),
                                    &jacobian[e * count]);
        }
        for (std::size_t point = 0; point < count; ++point) {
            for (std::size_t state = 0; state < states_; ++state)
                dual_z_[state].inner.value() = z[state * count + point];
            Numbers<Dual> results{span_of(dual_f_)};
            (*derivatives_)(x[point], {span_of(dual_z_)}, results);
            for (const auto& [result, row] : copies) row[point] = *result;
        }
    }

    std::size_t states_;
    std::span<const Dependence> entries_;
    const Equations<Real>* values_;
    const Equations<Dual>* derivatives_;
    std::vector<double> x_;
    ShortVector<Real> z_, f_;
    ShortVector<Dual> dual_z_, dual_f_;
};

/// The conditions behind the layout of Problem::conditions().
class ConditionLambda {
public:
    /// A dry run finds the points.
    ConditionLambda(const ProblemOutline& outline, Conditions conditions)
        : conditions_(std::move(conditions)), unknowns_(outline.unknowns.size()) {
        for (const Function& function : outline.functions) states_ += function.order;
        const std::vector<Dual> z(states_ + unknowns_, Dual(0.5));
        std::vector<Dual> g(outline.eigenvalue_power > 0 ? states_ : z.size(), Dual(unset));
        std::set<double> seen;
        Numbers<Dual> results{g};
        try {
            conditions_(
                [&](double x) {
                    if (std::isnan(x)) throw InputError("the point of a condition is not a number");
                    seen.insert(x);
                    return Numbers<const Dual>{z};
                },
                results);
        } catch (const std::out_of_range&) {
            throw InputError(fmt::format("the conditions go past g[{}] or past at(x)[{}]", g.size() - 1, z.size() - 1));
        }
        const auto missing = std::ranges::find_if(g, [](const Dual& value) { return value.value() == unset; });
        if (missing != g.end())
            throw InputError(
                fmt::format("{} conditions are needed, but g[{}] is not set", g.size(), missing - g.begin()));
        points.assign(seen.begin(), seen.end());
        count_ = g.size();
    }

    void operator()(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const {
        ShortVector<Dual> inputs(values.begin(), values.end());
        ShortVector<Dual> z(points.size() * (states_ + unknowns_));
        ShortVector<Dual> outputs(count_);
        const auto at = [&](double x) {
            const auto point = static_cast<std::size_t>(std::ranges::find(points, x) - points.begin());
            if (point == points.size())
                throw InputError("the points of the conditions must not change from call to call");
            const std::span<Dual> here(&z[point * (states_ + unknowns_)], states_ + unknowns_);
            std::ranges::copy(span_of(inputs).last(unknowns_),
                              std::copy_n(&inputs[point * states_], states_, here.begin()));
            return Numbers<const Dual>{here};
        };
        for (std::size_t first = 0; first < (jacobian.empty() ? 1 : inputs.size()); first += directions) {
            seed(span_of(inputs), first);
            Numbers<Dual> results{span_of(outputs)};
            conditions_(std::cref(at), results);
            for (std::size_t i = 0; i < count_; ++i) {
                g[i] = outputs[i].value();
                for (std::size_t j = first; !jacobian.empty() && j < std::min(first + directions, inputs.size()); ++j) {
                    jacobian[i * inputs.size() + j] =
                        outputs[i].inner.derivatives()[static_cast<Eigen::Index>(j - first)];
                }
            }
        }
    }

    /// What each condition reads, and whether it is linear, from its derivatives at values of all sizes.
    [[nodiscard]] std::vector<Condition> structure() const {
        const std::size_t width = points.size() * states_ + unknowns_;
        std::vector<Condition> found(count_, {{}, true});
        std::vector<double> values(width);
        std::vector<double> g(count_);
        std::vector<double> first(count_ * width);
        std::vector<double> jacobian(first.size());
        (*this)(values, g, first);
        std::vector<bool> reads(first.size());
        for (const double size : probe_sizes) {
            fill_probe(values, size);
            (*this)(values, g, jacobian);
            for (std::size_t place = 0; place < jacobian.size(); ++place) {
                if (std::abs(jacobian[place]) > 0 || std::abs(first[place]) > 0) reads[place] = true;
                if (jacobian[place] != first[place]) found[place / width].linear = false;
            }
        }
        for (std::size_t place = 0; place < reads.size(); ++place) {
            if (reads[place]) found[place / width].inputs.push_back(place % width);
        }
        return found;
    }

    std::vector<double> points;

private:
    Conditions conditions_;
    std::size_t unknowns_;
    std::size_t states_ = 0;
    std::size_t count_ = 0;
};

std::vector<Dependence> every_entry(const ProblemOutline& outline) {
    std::size_t quantities = outline.unknowns.size();
    for (const Function& function : outline.functions) quantities += function.order;
    std::vector<Dependence> entries;
    for (std::size_t i = 0; i < outline.functions.size() * quantities; ++i)
        entries.push_back({i / quantities, i % quantities});
    return entries;
}

ProblemShape shape_of(const ProblemOutline& outline, const ConditionLambda& conditions) {
    ProblemShape shape{outline.interval,       outline.functions,
                       outline.unknowns,       conditions.points,
                       conditions.structure(), outline.sparsity ? *outline.sparsity : every_entry(outline),
                       outline.linear,         outline.eigenvalue_power};
    shape.parameters = outline.parameters;
    return shape;
}

class LambdaProblem final : public Problem {
public:
    LambdaProblem(ProblemOutline outline, Equations<Real> values, Equations<Dual> derivatives,
                  ConditionLambda conditions)
        : Problem(shape_of(outline, conditions)),
          outline_(std::move(outline)),
          values_(std::move(values)),
          derivatives_(std::move(derivatives)),
          conditions_(std::move(conditions)) {
        const std::vector<Real> z(quantity_count(), 0.5);
        std::vector<Real> f(function_count(), unset);
        Numbers<Real> results{f};
        try {
            values_(inner_point(0.37), {z}, results);
        } catch (const std::out_of_range&) {
            throw InputError(fmt::format("the equations go past f[{}] or past z[{}]", f.size() - 1, z.size() - 1));
        }
        if (std::ranges::count(f, unset, &Real::value) > 0)
            throw InputError(
                fmt::format("the equations do not set f[{}]", std::ranges::find(f, unset, &Real::value) - f.begin()));
        if (outline_.sparsity) check_sparsity();
        features_ = Problem::features();
    }

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override {
        return std::make_unique<LambdaEvaluator>(*this, shape().jacobian, values_, derivatives_);
    }
    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        conditions_(values, g, jacobian);
    }
    [[nodiscard]] bool guess(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        return sample(outline_.guess, function, x, values);
    }
    [[nodiscard]] bool exact(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        return sample(outline_.exact, function, x, values);
    }
    [[nodiscard]] std::vector<Feature> features() const override { return features_; }
    [[nodiscard]] double evaluate_constant(const std::string& expression) const override {
        return constant_value(expression, shape().parameters);
    }

private:
    [[nodiscard]] double inner_point(double share) const {
        const auto [from, to] = window_of(shape().interval, 1);
        return std::lerp(from, to, share);
    }

    /// A derivative that was left out would make a method solve another equation.
    void check_sparsity() const {
        const std::vector<Dependence> all = every_entry(outline_);
        std::vector<bool> is_stated(all.size());
        for (const Dependence& entry : shape().jacobian) {
            const std::size_t place = entry.equation * quantity_count() + entry.quantity;
            if (is_stated[place])
                throw InputError(fmt::format("the sparsity has {{{}, {}}} twice", entry.equation, entry.quantity));
            is_stated[place] = true;
        }
        LambdaEvaluator full(*this, all, values_, derivatives_);
        std::vector<double> z(quantity_count());
        std::vector<double> f(function_count());
        std::vector<double> jacobian(all.size());
        for (std::size_t probe = 0; probe < probe_sizes.size(); ++probe) {
            const double x = inner_point((static_cast<double>(probe) + 0.37) / probe_sizes.size());
            fill_probe(z, probe_sizes.at(probe));
            full.set_points({&x, 1});
            full.evaluate(0, 1, z, std::span(z).subspan(state_count()), f, jacobian);
            for (std::size_t e = 0; e < all.size(); ++e) {
                if (is_stated[e] || !(std::abs(jacobian[e]) > 0)) continue;
                throw InputError(
                    fmt::format("f[{0}] depends on z[{1}], which is {2}, but the sparsity lacks {{{0}, {1}}}",
                                all[e].equation, all[e].quantity, quantity_name(all[e].quantity)));
            }
        }
    }

    static bool sample(const std::function<double(double, std::size_t)>& form, std::size_t function,
                       std::span<const double> x, std::span<double> values) {
        for (std::size_t i = 0; form && i < x.size(); ++i) values[i] = form(x[i], function);
        return static_cast<bool>(form);
    }

    ProblemOutline outline_;
    Equations<Real> values_;
    Equations<Dual> derivatives_;
    ConditionLambda conditions_;
    std::vector<Feature> features_;
};

}  // namespace

std::unique_ptr<Problem> make_problem(ProblemOutline outline, Equations<Real> values, Equations<Dual> derivatives,
                                      Conditions conditions) {
    if (!outline.unknown_points.empty()) return with_unknown_points(outline, values, derivatives, conditions);
    if (outline.functions.empty()) throw InputError("a problem needs at least one function");
    ConditionLambda lambda(outline, std::move(conditions));
    return std::make_unique<LambdaProblem>(std::move(outline), std::move(values), std::move(derivatives),
                                           std::move(lambda));
}

}  // namespace bvplab::detail

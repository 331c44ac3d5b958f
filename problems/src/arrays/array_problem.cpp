#include "arrays/differences.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace bvplab {
namespace {

using In = ArraySystem::In;
using Out = ArraySystem::Out;

/// What a condition reads shows at the guess moved by these shares, with no pattern that would make terms cancel.
constexpr std::array probe_shifts{0.01, 0.7, -1.7, 300.0};
/// A condition that follows its tangent to this share of its terms still has the same derivatives.
constexpr double on_tangent = 1e-11;

class ArrayEvaluator final : public Evaluator {
public:
    explicit ArrayEvaluator(const ArraySystem& system) : system_(&system) {}

    void set_points(In x) override { x_.assign(x.begin(), x.end()); }

    void evaluate(std::size_t first, std::size_t count, In z, In unknowns, Out f, Out jacobian) override {
        if (count == 0) return;
        const In x = In(x_).subspan(first, count);
        if (!jacobian.empty() && !system_->equations_jacobian)
            return difference(system_->equations, x, z, unknowns, f, jacobian);
        system_->equations(x, z, unknowns, f);
        if (!jacobian.empty()) system_->equations_jacobian(x, z, unknowns, jacobian);
    }

private:
    const ArraySystem* system_;
    std::vector<double> x_;
};

/// The conditions' last Jacobian. Most are linear, and differencing them takes two calls for each value.
class Tangent {
public:
    void evaluate(const ArraySystem& system, In values, Out g, Out jacobian) {
        system.conditions(values, g);
        if (jacobian.empty()) return;
        if (system.conditions_jacobian) return system.conditions_jacobian(values, jacobian);
        if (!holds_at(values, g)) {
            const double anywhere = 0;
            difference([&](In, In, In moved, Out result) { system.conditions(moved, result); }, {&anywhere, 1}, {},
                       values, g, jacobian);
            values_.assign(values.begin(), values.end());
            g_.assign(g.begin(), g.end());
            jacobian_.assign(jacobian.begin(), jacobian.end());
        }
        std::ranges::copy(jacobian_, jacobian.begin());
    }

private:
    [[nodiscard]] bool holds_at(In values, In g) const {
        for (std::size_t i = 0; i < g_.size(); ++i) {
            double miss = g[i] - g_[i];
            double terms = std::abs(g_[i]);
            for (std::size_t j = 0; j < values.size(); ++j) {
                const double slope = jacobian_[i * values.size() + j];
                miss -= slope * (values[j] - values_[j]);
                terms += std::abs(slope) * (std::abs(values[j]) + std::abs(values_[j]));
            }
            if (!(std::abs(miss) <= on_tangent * terms)) return false;
        }
        return !g_.empty();
    }

    std::vector<double> values_, g_, jacobian_;
};

std::size_t functions_in(const ArraySystem& system) { return system.guess.size() / system.nodes.size(); }

std::vector<double> guessed_ends(const ArraySystem& system) {
    std::vector<double> values;
    for (const std::size_t node : {std::size_t{0}, system.nodes.size() - 1}) {
        for (std::size_t k = 0; k < functions_in(system); ++k)
            values.push_back(system.guess[k * system.nodes.size() + node]);
    }
    values.insert(values.end(), system.unknowns.begin(), system.unknowns.end());
    return values;
}

std::vector<Condition> probed_conditions(const ArraySystem& system, Tangent& tangent) {
    const std::vector<double> guess = guessed_ends(system);
    std::vector<Condition> conditions(functions_in(system) + system.unknowns.size(), {{}, true});
    std::vector<double> values = guess;
    std::vector<double> g(conditions.size());
    std::vector<double> first(g.size() * guess.size());
    std::vector<double> jacobian(first.size());
    tangent.evaluate(system, guess, g, first);
    std::vector<bool> reads(first.size());
    for (const double shift : probe_shifts) {
        for (std::size_t j = 0; j < guess.size(); ++j)
            values[j] =
                guess[j] + shift * (1 + std::abs(guess[j])) * (1 + 0.3 * std::sin(static_cast<double>(j) + shift));
        tangent.evaluate(system, values, g, jacobian);
        for (std::size_t place = 0; place < first.size(); ++place) {
            if (std::abs(first[place]) > 0 || std::abs(jacobian[place]) > 0) reads[place] = true;
            if (!(std::abs(jacobian[place] - first[place]) <= on_tangent * std::abs(first[place])))
                conditions[place / guess.size()].linear = false;
        }
    }
    for (std::size_t place = 0; place < reads.size(); ++place) {
        if (reads[place]) conditions[place / guess.size()].inputs.push_back(place % guess.size());
    }
    return conditions;
}

ProblemShape shape_of(const ArraySystem& system, Tangent& tangent) {
    ProblemShape shape{{system.nodes.front(), system.nodes.back()}};
    shape.condition_points = shape.interval;
    const std::size_t quantities = functions_in(system) + system.unknowns.size();
    for (std::size_t k = 0; k < functions_in(system); ++k) {
        shape.functions.push_back({"y[" + std::to_string(k) + "]"});
        for (std::size_t quantity = 0; quantity < quantities; ++quantity) shape.jacobian.push_back({k, quantity});
    }
    for (const double start : system.unknowns)
        shape.unknowns.push_back({"p[" + std::to_string(shape.unknowns.size()) + "]", start});
    shape.conditions = probed_conditions(system, tangent);
    return shape;
}

class ArrayProblem final : public Problem {
public:
    explicit ArrayProblem(ArraySystem system, Tangent tangent = {})
        : Problem(shape_of(system, tangent)), system_(std::move(system)), tangent_(std::move(tangent)) {}

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override {
        return std::make_unique<ArrayEvaluator>(system_);
    }

    void conditions(In values, Out g, Out jacobian) const override { tangent_.evaluate(system_, values, g, jacobian); }

    [[nodiscard]] bool guess(std::size_t function, In x, Out values) const override {
        const std::vector<double>& nodes = system_.nodes;
        const double* y = &system_.guess[function * nodes.size()];
        for (std::size_t j = 0; j < x.size(); ++j) {
            const auto i =
                static_cast<std::size_t>(std::upper_bound(nodes.begin() + 1, nodes.end() - 1, x[j]) - nodes.begin());
            values[j] = std::lerp(y[i - 1], y[i], (x[j] - nodes[i - 1]) / (nodes[i] - nodes[i - 1]));
        }
        return true;
    }

private:
    ArraySystem system_;
    mutable Tangent tangent_;
};

}  // namespace

std::unique_ptr<Problem> make_array_problem(ArraySystem system) {
    return std::make_unique<ArrayProblem>(std::move(system));
}

}  // namespace bvplab

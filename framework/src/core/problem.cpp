#include "core/numbers.hpp"

#include <bvplab/outcome.hpp>
#include <bvplab/problem.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace bvplab {
namespace {

bool increases(std::span<const double> x) {
    return std::ranges::none_of(x, [](double value) { return std::isnan(value); }) &&
           std::ranges::adjacent_find(x, std::greater_equal{}) == x.end();
}

void check_conditions(const Problem& problem) {
    const ProblemShape& shape = problem.shape();
    const std::vector<double>& points = shape.condition_points;
    if (!increases(points)) throw InputError("the condition points must increase");
    for (const double x : points) {
        if (x < problem.left() || x > problem.right()) {
            throw InputError(fmt::format("a condition at {} lies outside the interval from {} to {}", x, problem.left(),
                                         problem.right()));
        }
    }
    const std::size_t needed = shape.eigenvalue_power > 0 ? problem.state_count() : problem.quantity_count();
    if (shape.conditions.size() != needed) {
        throw InputError(fmt::format("{} conditions are needed, but there are {}", needed, shape.conditions.size()));
    }
    for (const Condition& condition : shape.conditions) {
        for (const std::size_t input : condition.inputs) {
            if (input >= problem.condition_input_count())
                throw InputError("a condition reads a value that is not there");
        }
    }
}

}  // namespace

Problem::Problem(ProblemShape shape) : shape_(std::move(shape)), first_states_{0} {
    if (shape_.interval.size() < 2 || !increases(shape_.interval)) {
        throw InputError("the interval needs two or more numbers that increase");
    }
    if (shape_.functions.empty()) throw InputError("a problem needs at least one function");
    for (const Function& function : shape_.functions) {
        if (function.order == 0) throw InputError("the order of " + function.name + " must be at least 1");
        first_states_.push_back(first_states_.back() + function.order);
    }
    if (shape_.eigenvalue_power < 0 || (shape_.eigenvalue_power > 0 && unknown_count() != 1)) {
        throw InputError("an eigenproblem has one unknown, the eigenvalue, raised to a positive power");
    }
    for (const Dependence& entry : shape_.jacobian) {
        if (entry.equation >= function_count() || entry.quantity >= quantity_count()) {
            throw InputError("an entry of the Jacobian names an equation or a quantity that is not there");
        }
    }
    check_conditions(*this);
    for (const double x : shape_.condition_points) {
        const auto place = std::ranges::lower_bound(shape_.interval, x);
        if (*place != x) shape_.interval.insert(place, x);
    }
}

Problem::~Problem() = default;

std::string Problem::quantity_name(std::size_t quantity) const {
    if (quantity >= state_count()) return shape_.unknowns.at(quantity - state_count()).name;
    std::size_t function = 0;
    while (first_state(function + 1) <= quantity) ++function;
    return shape_.functions[function].name + std::string(quantity - first_state(function), '\'');
}

std::optional<double> Problem::parameter(std::string_view name) const {
    const auto found = std::ranges::find(shape_.parameters, name, &Parameter::name);
    return found == shape_.parameters.end() ? std::nullopt : std::optional(found->value);
}

double Problem::evaluate_constant(const std::string& expression) const {
    if (const std::optional<double> value = parameter(expression)) return *value;
    throw InputError(fmt::format("the problem has no parameter \"{}\".", expression));
}

std::string Problem::place_name(double x, int digits) const {
    return fmt::format("{} = {:.{}g}", shape_.variable, x, digits);
}

void Problem::diffusion(std::span<const double> /*x*/, std::span<const double> /*z*/, std::span<double> k,
                        std::span<double> slope) const {
    std::ranges::fill(k, 1.0);
    std::ranges::fill(slope, 0.0);
}

void Problem::denominators(std::span<const double> /*x*/, std::span<const double> /*z*/,
                           std::span<const double> /*unknowns*/, std::span<double> values) const {
    std::ranges::fill(values, 1.0);
}

bool Problem::guess(std::size_t /*function*/, std::span<const double> /*x*/, std::span<double> /*values*/) const {
    return false;
}

bool Problem::exact(std::size_t /*function*/, std::span<const double> /*x*/, std::span<double> /*values*/) const {
    return false;
}

}  // namespace bvplab

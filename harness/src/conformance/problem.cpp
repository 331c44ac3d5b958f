#include "conformance/suite.hpp"
#include "measure/truth.hpp"

#include <bvplab/internal/methods.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace harness {
namespace {

using bvplab::Problem;

/// A function of some inputs, with the derivatives that the problem claims for it, row by row.
struct Mapping {
    std::size_t inputs, outputs;
    std::function<void(const std::vector<double>& in, std::vector<double>& out, std::vector<double>& derivatives)>
        evaluate;
};

Fault against_differences(const Mapping& mapping, bool is_linear,
                          const std::function<std::string(std::size_t, std::size_t)>& name) {
    const auto at = [&](double size, std::size_t moved, double step) {
        std::vector<double> in(mapping.inputs);
        for (std::size_t j = 0; j < in.size(); ++j) in[j] = size * (0.6 + 0.2 * scatter(j)) + (j == moved ? step : 0);
        std::pair result{std::vector<double>(mapping.outputs), std::vector<double>(mapping.outputs * mapping.inputs)};
        mapping.evaluate(in, result.first, result.second);
        return result;
    };
    constexpr double step = 1e-6;
    const auto [values, claimed] = at(1, 0, 0);
    const std::vector<double> elsewhere = at(0.5, 0, 0).second;
    for (std::size_t j = 0; j < mapping.inputs; ++j) {
        const std::vector<double> above = at(1, j, step).first;
        const std::vector<double> below = at(1, j, -step).first;
        for (std::size_t i = 0; i < mapping.outputs; ++i) {
            const double difference = (above[i] - below[i]) / (2 * step);
            const double derivative = claimed[i * mapping.inputs + j];
            if (std::isfinite(difference) && !(std::abs(difference - derivative) <=
                                               1e-5 * std::abs(difference) + 1e-8 * std::abs(values[i]) + 1e-9)) {
                return fmt::format(
                    "{} is {:.6g}, but differences give {:.6g}. Correct it, and list it in the ProblemShape",
                    name(i, j), derivative, difference);
            }
            if (is_linear && std::abs(derivative - elsewhere[i * mapping.inputs + j]) > 1e-9 * std::abs(derivative)) {
                return fmt::format("{} is not constant, so ProblemShape::linear must be false", name(i, j));
            }
        }
    }
    return std::nullopt;
}

Fault equation_jacobian(const Problem& problem) {
    for (const double t : {0.13, 0.52, 0.91}) {
        const double x = problem.left() + t * (problem.right() - problem.left());
        bvplab::Samples samples(problem, {&x, 1});
        const auto evaluate = [&](const std::vector<double>& in, std::vector<double>& out,
                                  std::vector<double>& derivatives) {
            std::copy_n(in.begin(), problem.state_count(), samples.states().begin());
            samples.evaluate_with_jacobian(std::span(in).subspan(problem.state_count()));
            const auto& entries = problem.shape().jacobian;
            for (std::size_t e = 0; e < entries.size(); ++e)
                derivatives[entries[e].equation * in.size() + entries[e].quantity] += samples.jacobian(e, 0);
            samples.evaluate(std::span(in).subspan(problem.state_count()));
            for (std::size_t i = 0; i < out.size(); ++i) out[i] = samples.f(i, 0);
        };
        const auto name = [&](std::size_t i, std::size_t j) {
            return fmt::format("at {:g}, the derivative of f[{}] by {}", x, i, problem.quantity_name(j));
        };
        if (Fault fault = against_differences({problem.quantity_count(), problem.function_count(), evaluate},
                                              problem.shape().linear, name))
            return fault;
    }
    return std::nullopt;
}

Fault condition_jacobian(const Problem& problem) {
    const auto& conditions = problem.shape().conditions;
    const auto evaluate = [&](const std::vector<double>& in, std::vector<double>& out,
                              std::vector<double>& derivatives) {
        problem.conditions(in, out, derivatives);
        for (std::size_t place = 0; place < derivatives.size(); ++place) {
            if (std::ranges::count(conditions[place / in.size()].inputs, place % in.size()) == 0)
                derivatives[place] = 0;
        }
    };
    const auto name = [](std::size_t i, std::size_t j) {
        return fmt::format("the derivative of g[{}] by value {}", i, j);
    };
    return against_differences({problem.condition_input_count(), conditions.size(), evaluate}, problem.shape().linear,
                               name);
}

Fault batches(const Problem& problem) {
    std::vector<double> x;
    for (int i = 0; i < 11; ++i) x.push_back(problem.left() + (i + 0.4) / 11 * (problem.right() - problem.left()));
    const std::vector<double> unknowns(problem.unknown_count(), 0.7);
    bvplab::Samples all(problem, x);
    std::ranges::fill(all.states(), 0.6);
    all.evaluate(unknowns);
    const auto evaluator = problem.evaluator();
    evaluator->set_points(x);
    std::vector<double> f(problem.function_count());
    for (std::size_t point = 0; point < x.size(); ++point) {
        evaluator->evaluate(point, 1, std::vector<double>(problem.state_count(), 0.6), unknowns, f, {});
        for (std::size_t i = 0; i < f.size(); ++i) {
            if (std::abs(f[i] - all.f(i, point)) > 1e-12 * std::abs(f[i])) {
                return "a point evaluated alone differs from the same point among others. Mind `first`, and that the "
                       "arrays hold one row per component";
            }
        }
    }
    return std::nullopt;
}

Fault solves(const Problem& problem, const bvplab::Registry& registry) {
    const bvplab::SolveOptions options{.registry = &registry};
    const bool is_eigen = problem.shape().eigenvalue_power > 0;
    const bvplab::Outcome outcome =
        is_eigen ? bvplab::Outcome(eigenvalues(problem, 3, options)) : bvplab::Outcome(solve(problem, options));
    if (!outcome.solved()) return "the default methods do not solve it: " + outcome.message;
    if (is_eigen) return std::nullopt;
    const Truth truth(problem, &registry);
    return truth.complaint().empty() ? repeats(problem, options)
                                     : truth.complaint() + ". Correct exact(), or the equations";
}

}  // namespace

std::vector<Check> problem_checks(const Candidate& candidate) {
    const bvplab::Registry& registry = *candidate.registry;
    const std::string& method = candidate.method;
    const auto make = [&registry, method] { return bvplab::create<Problem>(registry, method); };
    return {
        {"Jacobian of the equations against differences", [=] { return equation_jacobian(*make()); }},
        {"Jacobian of the conditions against differences", [=] { return condition_jacobian(*make()); }},
        {"evaluation in batches", [=] { return batches(*make()); }},
        {"is solved, repeatably and as its exact solution says", [=, &registry] { return solves(*make(), registry); }}};
}

}  // namespace harness

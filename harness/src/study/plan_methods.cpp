#include "study/plan_methods.hpp"

#include "study/workers.hpp"

#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

namespace harness {
namespace {

using bvplab::InputError;
using bvplab::PluginKind;

/// Exponential convergence is faster than any order, and this one reaches every tolerance.
constexpr int order_of_exponential = 20;

/// The options may be expressions in the parameters of `problem`, if there is one.
int fact_of(const bvplab::Registry& registry, PluginKind kind, const std::string& method,
            const bvplab::Problem* problem) {
    if (kind == PluginKind::nonlinear)
        return bvplab::create<bvplab::NonlinearSolver>(registry, method, problem)->uses_linear_solver() ? 1 : 0;
    if (kind == PluginKind::linear) return bvplab::create<bvplab::LinearSolver>(registry, method, problem) ? 1 : 0;
    if (kind == PluginKind::mesh) return bvplab::create<bvplab::MeshFamily>(registry, method, problem) ? 1 : 0;
    const auto discretization = bvplab::create<bvplab::Discretization>(registry, method, problem);
    discretization->configure(*bvplab::parse_problem(R"(interval = [0, 1]
                                                        equations = "y'' = y"
                                                        conditions = ["y'(0) = 0", "y(1) = 1"])"),
                              1e-6);
    const bvplab::Rates rates = discretization->declared_rates();
    return rates.is_exponential         ? order_of_exponential
           : rates.derivative_order > 0 ? rates.derivative_order
                                        : discretization->order().between_nodes;
}

std::string fact_or_fault(const Plan& plan, const bvplab::Registry& registry, PluginKind kind,
                          const std::string& method) {
    std::string fault;
    for (std::size_t i = 0; i <= plan.subjects.size(); ++i) {
        try {
            const auto problem = i == 0 ? nullptr : plan.subjects[i - 1].source->make(plan.subjects[i - 1].reading);
            return std::to_string(fact_of(registry, kind, method, problem.get()));
        } catch (const InputError& error) {
            // Only a problem's parameters can make a difference.
            if (i == 1 && fault == error.what()) break;
            if (i <= 1) fault = error.what();
        }
    }
    // A worker gives back one line, in which a mark under the place would be lost.
    return fault.substr(0, fault.find("\n    "));
}

}  // namespace

std::vector<Method> methods_of(std::vector<MethodChoice> chosen, PluginKind kind, const Plan& plan,
                               const bvplab::Registry& registry) {
    const bool takes_all = chosen.empty();
    for (const bvplab::Plugin& plugin : registry.plugins()) {
        if (!takes_all || kind_of(plugin) != kind) continue;
        for (const std::string& variant : plugin.info.variants.empty() ? Words{""} : plugin.info.variants) {
            chosen.push_back({plugin.info.name + (variant.empty() ? "" : ":" + variant)});
        }
    }
    if (chosen.empty()) throw InputError(fmt::format("no {} plugin is loaded.", kind_name(kind)));
    if (chosen.size() > 1000)
        throw InputError(
            fmt::format("{}the {} methods are more than the limit of 1000.", chosen.back().where, kind_name(kind)));
    std::vector<Method> methods;
    for (const MethodChoice& choice : chosen) {
        if (std::ranges::count(methods, choice.method, &Method::name) > 0) continue;
        const JobEnd end = in_worker({1, plan.request.timeout, plan.request.memory},
                                     [&] { return fact_or_fault(plan, registry, kind, choice.method); });
        const auto fact = bvplab::parse_number(end.text);
        if (end.kind == JobEnd::Kind::done && !fact && !takes_all) throw InputError(choice.where + end.text);
        const std::string name = choice.method.substr(0, choice.method.find(':'));
        methods.push_back({choice.method, static_cast<int>(fact.value_or(1)),
                           takes_all && find_plugin(registry, kind, name).is_eigensolver});
    }
    return methods;
}

}  // namespace harness

#include "file/model.hpp"

#include <bvplab/internal/eigenproblem.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace bvplab {

std::unique_ptr<Problem> compile_eigenproblem(const Source& source, Model model) {
    std::unique_ptr<Problem> problem = compile(model);
    const std::optional<FormFault> fault = find_form_fault(*problem);
    if (!fault) return problem;
    if (!fault->is_in_condition)
        throw source.equations[model.blamed_equations[fault->index]].marked_error("this equation " + fault->text);
    throw InputError(
        fmt::format("{}: condition {} {}", model.condition_places[fault->index], fault->index + 1, fault->text));
}

void read_eigenvalue(const Source& source, Model& model) {
    constexpr int highest_power = 8;
    Graph& graph = model.graph;
    const NodeId eigenvalue = graph.leaf(Op::unknown, 0);
    const auto at_zero = [&](const std::vector<NodeId>& nodes) {
        return graph.substitute(nodes, [&](NodeId leaf) { return leaf == eigenvalue ? Graph::zero : leaf; });
    };
    const auto all_zero = [](const std::vector<NodeId>& nodes) {
        return std::ranges::count(nodes, Graph::zero) == std::ssize(nodes);
    };
    const auto refusal = [&] {
        return source.equations[0].marked_error(fmt::format(
            "the eigenvalue must enter linearly, or as one power such as {0}^2, once the equations are solved for the "
            "highest derivatives. For any other form, list {0} under [unknowns], add a normalising condition, and use "
            "solve.",
            source.eigenvalue));
    };

    // The Taylor series in the eigenvalue must end, and have one term beside the constant one.
    std::vector<NodeId> all = model.f;
    all.insert(all.end(), model.g.begin(), model.g.end());
    std::vector<NodeId> scaled_derivative = all;
    std::vector<NodeId> factors;
    for (int power = 1; !all_zero(scaled_derivative); ++power) {
        if (power > highest_power + 1) throw refusal();
        const auto partials = gradients(graph, scaled_derivative, [](const Node& leaf) {
            return leaf.op == Op::unknown ? std::optional<std::size_t>(0) : std::nullopt;
        });
        for (std::size_t i = 0; i < all.size(); ++i) {
            scaled_derivative[i] =
                partials[i].empty() ? Graph::zero : graph.scale(1.0 / power, partials[i][0].derivative);
        }
        if (all_zero(at_zero(scaled_derivative))) continue;
        if (!factors.empty()) throw refusal();
        factors = at_zero(scaled_derivative);
        model.shape.eigenvalue_power = power;
    }
    if (factors.empty()) {
        throw source.equations[0].marked_error(fmt::format("the eigenvalue {} appears nowhere.", source.eigenvalue));
    }
    // Under abs or if, the derivatives end too, but still hold the eigenvalue.
    const std::vector<NodeId> parts = graph.reachable(all);
    if (std::ranges::any_of(parts, [&](NodeId id) {
            const Node node = graph[id];
            const bool switches = node.op == Op::abs || node.op == Op::sign || node.op == Op::floor ||
                                  node.op == Op::min || node.op == Op::max || node.op == Op::less ||
                                  node.op == Op::less_equal;
            return switches && node.degree != Degree::none;
        })) {
        throw source.equations[0].marked_error(
            "an eigenproblem must be linear: only the variable may stand under abs, "
            "sign, min, max or the comparison of an if.");
    }
    const std::vector<NodeId> constant_terms = at_zero(all);
    for (std::size_t i = 0; i < all.size(); ++i) {
        NodeId& node = i < model.f.size() ? model.f[i] : model.g[i - model.f.size()];
        node = graph.add(constant_terms[i], graph.multiply(eigenvalue, factors[i]));
    }
}

}  // namespace bvplab

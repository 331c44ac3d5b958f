#include "file/model.hpp"
#include "limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace bvplab {
namespace {

class ConditionReader {
public:
    ConditionReader(Translator& translator, Model& model)
        : translator_(&translator), model_(&model), points_(model.shape.interval.begin(), model.shape.interval.end()) {}

    /// a = b = c is two conditions.
    void read(const Entry& entry) {
        const auto at_point = [this](NodeId expression, double x, const Syntax& written) {
            return value_at(expression, x, written);
        };
        const std::vector<Syntax>& sides = entry.syntax.parts;
        const NodeId last = translator_->part(entry, sides.back(), at_point);
        for (std::size_t i = 0; i + 1 < sides.size(); ++i) {
            const NodeId condition = model_->graph.subtract(translator_->part(entry, sides[i], at_point), last);
            check(entry, condition);
            model_->g.push_back(condition);
            model_->condition_places.push_back(entry.where);
        }
    }

private:
    /// A point that differs from a known one by rounding alone, as 0.1 + 0.2 does from 0.3, is that point.
    double snapped(double x, const Syntax& written) {
        const std::vector<double>& interval = model_->shape.interval;
        const double slack = 1e-15 * std::max(std::abs(interval.front()), std::abs(interval.back()));
        if (const auto near = points_.lower_bound(x - slack); near != points_.end() && std::abs(*near - x) <= slack) {
            return points_.contains(x) ? x : *near;
        }
        if (!(x > interval.front() && x < interval.back())) {
            throw ExpressionError(written.parts[1].place,
                                  fmt::format("the point {} lies outside the interval from {} to {}.", x,
                                              interval.front(), interval.back()));
        }
        points_.insert(x);
        return x;
    }

    NodeId value_at(NodeId expression, double point, const Syntax& written) {
        Graph& graph = model_->graph;
        const double x = snapped(point, written);
        // The equation gives a highest derivative.
        const NodeId lowered = graph.substitute(std::array{expression}, [&](NodeId leaf) {
            const Node node = graph[leaf];
            if (node.op != Op::state) return leaf;
            const std::size_t order = model_->shape.functions[node.operands[0]].order;
            if (node.operands[1] > order) {
                throw ExpressionError(written.place, fmt::format("{} is beyond the order {} of its equation.",
                                                                 translator_->leaf_name(leaf), order));
            }
            return node.operands[1] == order ? model_->f[node.operands[0]] : leaf;
        })[0];
        return graph.substitute(std::array{lowered}, [&](NodeId leaf) {
            if (leaf == Graph::variable) return graph.constant(x);
            if (graph[leaf].op != Op::state) return leaf;
            const std::size_t state = *model_->quantity_of(graph[leaf]);
            const auto [known, is_new] = indices_.emplace(std::pair(x, state), model_->point_values.size());
            if (is_new) model_->point_values.push_back({x, state});
            return graph.leaf(Op::point_value, known->second);
        })[0];
    }

    void check(const Entry& entry, NodeId condition) {
        Graph& graph = model_->graph;
        for (const NodeId id : graph.reachable(std::array{condition})) {
            if (graph[id].op == Op::state) {
                throw entry.marked_error(
                    fmt::format("in a condition {0} takes a point, as in {0}({1}). So does a "
                                "definition that holds it.",
                                translator_->leaf_name(id), model_->shape.interval.front()));
            }
            if (!std::isfinite(graph.value_of(id).value_or(0))) {
                throw entry.marked_error("a constant in this condition is not finite. Is there a division by zero?");
            }
        }
        if (graph[condition].has_variable) {
            throw entry.marked_error(
                fmt::format("a condition cannot depend on {}: write the point's value, and give a "
                            "definition that varies its point in brackets.",
                            model_->shape.variable));
        }
        if (graph[condition].degree == Degree::none) {
            throw entry.marked_error(
                "this condition says nothing of any function or unknown: they cancel, or their "
                "coefficient is zero at that point.");
        }
    }

    Translator* translator_;
    Model* model_;
    std::set<double> points_;
    std::map<std::pair<double, std::size_t>, std::size_t> indices_;
};

void check_count(const Source& source, const Model& model) {
    const std::size_t needed = model.first_states.back() + source.unknowns.size();
    if (model.g.size() == needed) return;
    std::vector<std::string> reasons;
    for (const Function& function : model.shape.functions) {
        reasons.push_back(fmt::format("{} for {}, whose order is {}", function.order, function.name, function.order));
    }
    for (const Entry& unknown : source.unknowns) reasons.push_back("1 for the unknown " + unknown.key);
    if (reasons.size() > 12) reasons = {"the orders of the functions added up, and 1 for each unknown"};
    const bool has_power = std::ranges::any_of(source.equations, [](const Entry& equation) {
        return equation.text.find("^(4)") != std::string::npos || equation.text.find("^(3)") != std::string::npos;
    });
    throw InputError(fmt::format("{}: {} condition{} needed ({}), but there {} {}.{}{}", source.conditions_where,
                                 needed, needed == 1 ? " is" : "s are", fmt::join(reasons, "; "),
                                 model.g.size() == 1 ? "is" : "are", model.g.size(),
                                 source.eigenvalue.empty() ? "" : " An eigenproblem takes no normalising condition.",
                                 has_power ? " Note that y^(4) is a power; the derivative is y''''." : ""));
}

}  // namespace

void read_conditions(const Source& source, Translator& translator, Model& model) {
    ConditionReader reader(translator, model);
    for (const Entry& entry : source.conditions) reader.read(entry);
    check_count(source, model);
    std::set<double> points;
    for (const Model::PointValue& value : model.point_values) points.insert(value.x);
    model.shape.condition_points.assign(points.begin(), points.end());
    if (points.size() * model.first_states.back() * model.g.size() > limits::condition_entries) {
        throw InputError(
            fmt::format("{}: the conditions, times their points, times the sum of the orders, are above "
                        "the limit of {}.",
                        source.conditions_where, limits::condition_entries));
    }
}

}  // namespace bvplab

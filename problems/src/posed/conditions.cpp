#include "limits.hpp"
#include "posed/bounded.hpp"
#include "posed/standard_form.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

class ConditionReader {
public:
    ConditionReader(const Draft& draft, Lowering& lowering, Layout& layout)
        : draft_(&draft), translator_(draft.translator), model_(draft.model), lowering_(&lowering), layout_(&layout) {}

    void read(const Draft::Condition& condition) {
        for (const NodeId leaf : draft_->terms().leaves_in(std::array{condition.node}, true)) {
            if (!values_.contains(leaf)) values_[leaf] = value_of(draft_->terms()[leaf]);
        }
        add(*condition.entry, with_values(condition.node));
    }

    /// `expression` is in the states, and is to vanish at the term's point.
    void read_at_point(const Term& term, NodeId expression) {
        add(*term.entry, at_place(expression, layout_->station(term.point.at, term).right));
    }

private:
    void add(const FileEntry& entry, NodeId condition) {
        check(entry, condition);
        model_->g.push_back(condition);
        model_->condition_places.push_back(entry.where);
    }

    NodeId with_values(NodeId root) {
        return model_->graph.substitute(std::array{root},
                                        [&](NodeId leaf) { return values_.contains(leaf) ? values_[leaf] : leaf; })[0];
    }

    NodeId value_of(const Term& term) {
        Graph& graph = model_->graph;
        const Layout::Station& station = layout_->station(term.point.at, term);
        for (const NodeId id : graph.reachable(std::array{term.expression})) {
            const auto [function, derivative, unused] = graph[id].operands;
            if (graph[id].op != Op::state || function >= lowering_->f().size()) continue;
            const std::size_t order = lowering_->written_order(function);
            if (derivative > order)
                throw term.error(
                    fmt::format("{} is beyond the order {} of its equation.", translator_->leaf_name(id), order));
            if (term.point.side == 0 && derivative < order &&
                station.jumping.contains(lowering_->state_for(function, derivative)) &&
                function < draft_->own_functions())
                throw term.error(
                    fmt::format("{0} jumps at this point, so say on which side it is meant: {0}({1}-) or {0}({1}+).",
                                translator_->leaf_name(id), station.name));
        }
        // The equation gives a highest derivative.
        const NodeId there = layout_->at_station((*lowering_)(term.expression), station, term.point.side);
        return with_values(at_place(there, term.point.side < 0 ? station.left : station.right));
    }

    NodeId at_place(NodeId expression, double place) {
        Graph& graph = model_->graph;
        return graph.substitute(std::array{expression}, [&](NodeId leaf) {
            if (graph[leaf].op != Op::state) return leaf;
            const std::size_t state = *model_->quantity_of(graph[leaf]);
            const auto [known, is_new] = indices_.emplace(std::pair(place, state), model_->point_values.size());
            if (is_new) model_->point_values.push_back({place, state});
            return graph.leaf(Op::point_value, known->second);
        })[0];
    }

    void check(const FileEntry& entry, NodeId condition) {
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

    const Draft* draft_;
    Translator* translator_;
    Model* model_;
    Lowering* lowering_;
    Layout* layout_;
    std::map<NodeId, NodeId> values_;
    std::map<std::pair<double, std::size_t>, std::size_t> indices_;
};

/// What the forms that add no condition would otherwise be suspected of.
std::string what_takes_none(const Draft& draft) {
    std::string text;
    if (!draft.source->eigenvalue.empty()) text += " An eigenproblem takes no normalising condition.";
    if (!draft.source->algebraic.empty()) text += " An algebraic function takes no condition.";
    if (!draft.added_conditions.empty())
        text += " An integral, or a value at a point in an equation, takes no condition of its own.";
    if (!draft.jumps.empty()) text += " To say that something jumps is not counted.";
    if (!draft.terms().leaves_in(draft.model->f, false).empty())
        text += " A point source makes its own jump, and takes no condition.";
    if (std::ranges::any_of(draft.terms().added(),
                            [](const AddedFunction& added) { return added.bracket.has_value(); }))
        text += " A bracket that is differentiated stays continuous without a condition.";
    if (std::isinf(draft.model->shape.interval.back() - draft.model->shape.interval.front()))
        text += " A limit at infinity, or \"finite\" there, counts as one.";
    const bool has_power = std::ranges::any_of(draft.source->equations, [](const FileEntry& equation) {
        return equation.text.find("^(4)") != std::string::npos || equation.text.find("^(3)") != std::string::npos;
    });
    return text + (has_power ? " Note that y^(4) is a power; the derivative is y''''." : "");
}

void check_count(const Draft& draft, const Lowering& lowering, std::span<const Jump> jumps) {
    const Source& source = *draft.source;
    std::size_t needed = source.unknowns.size();
    std::vector<std::string> reasons;
    for (std::size_t i = 0; i < draft.differential_functions; ++i) {
        needed += lowering.written_order(i);
        reasons.push_back(fmt::format("{0} for {1}, whose order is {0}", lowering.written_order(i),
                                      draft.model->shape.functions[i].name));
    }
    for (const FileEntry& unknown : source.unknowns) reasons.push_back("1 for the unknown " + unknown.key);
    for (const Jump& jump : jumps) {
        needed += jump.freed.empty() ? 0 : 1;
        if (!jump.freed.empty()) reasons.push_back("1 for the jump of " + jump.freed);
    }
    const std::size_t given = draft.conditions.size() + draft.finite.size();
    if (given == needed) return;
    if (reasons.size() > 12)
        reasons = {"the orders of the functions added up, and 1 for each unknown and each quantity that jumps"};
    throw InputError(fmt::format("{}: {} condition{} needed ({}), but there {} {}.{}", source.conditions_where, needed,
                                 needed == 1 ? " is" : "s are", fmt::join(reasons, "; "), given == 1 ? "is" : "are",
                                 given, what_takes_none(draft)));
}

}  // namespace

void read_conditions(Draft& draft, Lowering& lowering, Layout& layout, std::span<const Jump> jumps) {
    const Source& source = *draft.source;
    Model& model = *draft.model;
    ConditionReader reader(draft, lowering, layout);
    for (const Draft::Condition& condition : draft.conditions) reader.read(condition);
    const std::vector<NodeId> bounded = conditions_for_bounded(draft, lowering, layout);
    for (std::size_t i = 0; i < bounded.size(); ++i) reader.read_at_point(draft.terms()[draft.finite[i]], bounded[i]);
    check_count(draft, lowering, jumps);
    for (const Draft::Condition& condition : draft.added_conditions) reader.read(condition);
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

#include "posed/seams.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

/// Two sides of a point, a few rounding errors apart, agree this well unless something jumps between them.
constexpr double continuous_share = 1e-8;

class JumpFinder {
public:
    JumpFinder(Draft& draft, Lowering& lowering, Layout& layout)
        : draft_(&draft), graph_(&draft.graph()), lowering_(&lowering), layout_(&layout) {}

    std::vector<Jump> find() {
        std::vector<NodeId> own;
        for (const Draft::Condition& condition : draft_->conditions) own.push_back(condition.node);
        std::vector<NodeId> all = own;
        for (const Draft::Condition& condition : draft_->added_conditions) all.push_back(condition.node);
        all.insert(all.end(), draft_->finite.begin(), draft_->finite.end());
        for (const NodeId leaf : draft_->terms().leaves_in(all, true))
            layout_->station(draft_->terms()[leaf].point.at, draft_->terms()[leaf]);
        for (const NodeId leaf : draft_->jumps) free_states_of(Term(draft_->terms()[leaf]), true);
        for (const NodeId leaf : draft_->terms().leaves_in(own, true)) {
            if (draft_->terms()[leaf].point.side != 0) free_states_of(Term(draft_->terms()[leaf]), false);
        }
        add_point_sources();
        return std::move(jumps_);
    }

private:
    void free_states_of(const Term& term, bool is_said_to_jump) {
        Layout::Station& station = layout_->station(term.point.at, term);
        if (!layout_->is_inner(station) && is_said_to_jump)
            throw term.error("nothing can jump at an end of the interval.");
        for (const NodeId id :
             layout_->is_inner(station) ? graph_->reachable(std::array{term.expression}) : std::vector<NodeId>()) {
            const auto [function, derivative, unused] = (*graph_)[id].operands;
            if ((*graph_)[id].op != Op::state) continue;
            if (derivative >= lowering_->written_order(function)) {
                if (is_said_to_jump)
                    throw term.error("this follows from the equations on each side, so it need not be said to jump.");
                continue;
            }
            const NodeId state = lowering_->state_for(function, derivative);
            if (!station.jumping.insert(state).second) continue;
            const std::string name = fmt::format("{} at {}", draft_->translator->leaf_name(state), station.name);
            jumps_.push_back({station.start, state, draft_->add_constant("the jump of " + name, 0, *term.entry), name});
        }
    }

    /// Nothing if the source lies outside the interval. Else its station, and the slope of its argument.
    std::optional<std::pair<Layout::Station*, NodeId>> place_of(const Term& term) {
        const auto is_variable = [](const Node& leaf) { return leaf.op == Op::variable; };
        const auto is_solution = [&](const Node& leaf) {
            return leaf.op == Op::state || leaf.op == Op::term ||
                   (leaf.op == Op::unknown && !draft_->source->eigenvalue.empty());
        };
        const auto slope = graph_->value_of(TotalDerivative(*graph_)(term.expression));
        if (degree_in(*graph_, term.expression, is_variable) != Degree::affine ||
            degree_in(*graph_, term.expression, is_solution) != Degree::none || !slope || *slope == 0)
            throw term.error(fmt::format("write a point source as dirac({0} - a), with a constant or an unknown a.",
                                         draft_->model->shape.variable));
        const NodeId at_zero = graph_->substitute(
            std::array{term.expression}, [](NodeId leaf) { return leaf == Graph::variable ? Graph::zero : leaf; })[0];
        const NodeId at = graph_->divide(at_zero, graph_->constant(-*slope));
        const std::vector<double>& interval = draft_->model->shape.interval;
        if (const auto x = graph_->value_of(at);
            x && !layout_->has_unknown_points() && (*x < interval.front() || *x > interval.back()))
            return std::nullopt;
        Layout::Station& station = layout_->station(at, term);
        if (!layout_->is_inner(station))
            throw term.error(
                "this point source lies at an end, where it is unclear how much of it counts. Put it into the "
                "condition there.");
        return std::pair(&station, graph_->constant(std::abs(*slope)));
    }

    void add_point_sources() {
        const std::vector<Function>& functions = draft_->model->shape.functions;
        const auto by_source = gradients(*graph_, draft_->model->f, [](const Node& leaf) {
            return leaf.op == Op::term ? std::optional<std::size_t>(leaf.operands[0]) : std::nullopt;
        });
        std::set<std::pair<double, NodeId>> freed;
        for (const Jump& jump : jumps_) freed.emplace(jump.start, jump.state);
        std::vector<std::tuple<Term, const Layout::Station*, NodeId>> factors;
        for (std::size_t function = 0; function < by_source.size(); ++function) {
            for (const Partial& partial : by_source[function]) {
                const Term term = draft_->terms()[graph_->leaf(Op::term, partial.input)];
                if (functions[function].order == 0 ||
                    !draft_->terms().leaves_in(std::array{partial.derivative}, false).empty())
                    throw term.error(
                        "a point source must enter an equation as a term of its own, times a factor, and make a "
                        "derivative jump.");
                const auto place = place_of(term);
                if (!place) continue;
                Layout::Station& station = *place->first;
                const NodeId state = graph_->leaf(Op::state, function, functions[function].order - 1);
                if (freed.contains({station.start, state}))
                    throw term.error(fmt::format(
                        "a condition frees {} at this point, so the source would be lost. Put it into that condition.",
                        draft_->translator->leaf_name(state)));
                station.jumping.insert(state);
                jumps_.push_back({station.start, state,
                                  graph_->divide(layout_->at_station(partial.derivative, station, 0), place->second)});
                factors.emplace_back(term, &station, partial.derivative);
            }
        }
        for (const auto& [term, station, factor] : factors) require_continuous(term, *station, factor);
    }

    void require_continuous(const Term& term, const Layout::Station& station, NodeId factor) const {
        const auto jumps_there = [&](NodeId id) { return station.jumping.contains(id); };
        const double before = draft_->generic_value(layout_->at_station(factor, station, -1), 0);
        const double after = draft_->generic_value(layout_->at_station(factor, station, 1), 0);
        const bool is_of_rounding = std::abs(draft_->generic_value(layout_->at_station(factor, station, 0), 0)) <
                                        continuous_share * std::abs(after) &&
                                    before * after < 0;
        if (std::ranges::any_of(graph_->reachable(std::array{factor}), jumps_there) ||
            (!is_of_rounding && std::abs(after - before) > continuous_share * std::abs(after)))
            throw term.error(
                "the factor of this point source, or that of the highest derivative, jumps at its point, which leaves "
                "its strength undefined. State the jump as a condition.");
    }

    Draft* draft_;
    Graph* graph_;
    Lowering* lowering_;
    Layout* layout_;
    std::vector<Jump> jumps_;
};

}  // namespace

std::vector<Jump> find_jumps(Draft& draft, Lowering& lowering, Layout& layout) {
    return JumpFinder(draft, lowering, layout).find();
}

/// Jumps that differ by a constant factor share one table, so that a row of like sources costs no more than one.
std::map<NodeId, NodeId> rates_on_seams(Graph& graph, const std::vector<Layout::Station>& stations,
                                        std::span<const Jump> jumps) {
    std::map<std::pair<NodeId, NodeId>, std::map<std::size_t, double>> groups;
    for (const Jump& jump : jumps) {
        NodeId common = jump.size;
        double factor = 1;
        if (graph[common].op == Op::negate) std::tie(factor, common) = std::pair(-1.0, graph[common].operands[0]);
        const Node node = graph[common];
        if (node.op == Op::constant) std::tie(factor, common) = std::pair(factor * node.value, Graph::one);
        if (node.op == Op::multiply && graph.value_of(node.operands[0]))
            std::tie(factor, common) = std::pair(factor * graph[node.operands[0]].value, node.operands[1]);
        groups[{jump.state, common}][std::ranges::lower_bound(stations, jump.start, {}, &Layout::Station::start) -
                                     stations.begin()] += factor;
    }
    std::map<NodeId, NodeId> rates;
    for (const auto& [key, factors] : groups) {
        std::vector<double> knots;
        std::vector<Piecewise::Piece> pieces{{0}};
        for (const auto& [index, factor] : factors) {
            knots.insert(knots.end(), {stations[index].left, stations[index].right});
            pieces.insert(pieces.end(), {{factor / (stations[index].right - stations[index].left)}, {0}});
        }
        const NodeId table =
            graph.apply(Op::table, graph.add_table({std::move(knots), std::move(pieces)}), Graph::variable);
        rates[key.first] = graph.add(rates[key.first], graph.multiply(table, key.second));
    }
    return rates;
}

}  // namespace bvplab

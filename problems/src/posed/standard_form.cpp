#include "posed/standard_form.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bvplab {
namespace {

using Stations = std::vector<Layout::Station>;

/// The user's variable at the starting values, and 1 on the seams, as tables in the standard variable.
std::pair<Piecewise, Piecewise> variable_and_seams(const Stations& stations) {
    std::vector<double> knots;
    std::vector<Piecewise::Piece> x;
    std::vector<Piecewise::Piece> is_seam{{0}};
    for (const Layout::Station& station : stations) {
        if (station.jumping.empty()) continue;
        if (knots.empty()) x.push_back({station.start, 1});
        knots.insert(knots.end(), {station.left, station.right});
        x.insert(x.end(), {{station.start}, {station.start, 1}});
        is_seam.insert(is_seam.end(), {{1}, {0}});
    }
    return {{knots, std::move(x)}, {knots, std::move(is_seam)}};
}

/// Before the first seam the two variables are the same, to the last digit.
NodeId users_variable(Graph& graph, const Stations& stations) {
    const Piecewise table = variable_and_seams(stations).first;
    const NodeId is_before = graph.apply(Op::less, Graph::variable, graph.constant(table.knots()[0]));
    return graph.apply(Op::select, is_before, Graph::variable,
                       graph.apply(Op::table, graph.add_table(table), Graph::variable));
}

std::vector<NodeId> with_variable(Graph& graph, std::span<const NodeId> roots, NodeId x) {
    return graph.substitute(roots, [&](NodeId leaf) { return leaf == Graph::variable ? x : leaf; });
}

/// On each piece, x = a + (s - s_a) (b - a) / (s_b - s_a), and each rate is multiplied by that quotient.
std::vector<NodeId> stretched(Graph& graph, const Layout& layout, const Stations& stations,
                              std::span<const NodeId> rates) {
    std::vector<NodeId> all;
    for (std::size_t i = stations.size() - 1; i-- > 0;) {
        const Layout::Station& a = stations[i];
        const Layout::Station& b = stations[i + 1];
        const bool is_infinite = std::isinf(b.start - a.start);
        const NodeId stretch =
            is_infinite ? Graph::one : graph.scale(1 / (b.left - a.right), graph.subtract(b.at, a.at));
        const bool is_from_right = std::isinf(a.start);
        const NodeId offset = graph.subtract(Graph::variable, graph.constant(is_from_right ? b.left : a.right));
        const NodeId x = graph.add(is_from_right ? b.at : a.at, graph.multiply(stretch, offset));
        const double inside = !is_infinite    ? std::midpoint(a.start, b.start)
                              : is_from_right ? b.start - 1 - std::abs(b.start)
                                              : a.start + 1 + std::abs(a.start);
        std::vector<NodeId> here = with_variable(graph, layout.on_piece(rates, inside), x);
        const NodeId is_here = graph.apply(Op::less, Graph::variable, graph.constant(b.left));
        for (std::size_t k = 0; k < here.size(); ++k) {
            here[k] = graph.multiply(stretch, here[k]);
            if (!all.empty()) here[k] = graph.apply(Op::select, is_here, here[k], all[k]);
        }
        all = std::move(here);
    }
    return all;
}

std::string place_name(const Stations& stations, const std::vector<bool>& is_known, const std::string& variable,
                       double s, int digits) {
    const auto next =
        std::ranges::lower_bound(stations.begin() + 1, stations.end() - 1, s, {}, &Layout::Station::right);
    const auto i = static_cast<std::size_t>(next - stations.begin());
    const Layout::Station& a = stations[i - 1];
    const Layout::Station& b = stations[i];
    if (s >= b.left || s <= a.right) return fmt::format("{} = {}", variable, s >= b.left ? b.name : a.name);
    const bool is_from_right = std::isinf(a.start);
    const double offset = s - (is_from_right ? b.left : a.right);
    if (is_known[i - 1] && is_known[i])
        return fmt::format("{} = {:.{}g}", variable, (is_from_right ? b.start : a.start) + offset, digits);
    if (std::isinf(b.start - a.start))
        return fmt::format("{} = {} {:+.{}g}", variable, is_from_right ? b.name : a.name, offset, digits);
    return fmt::format("the share {:.{}g} of the way from {} = {} to {}", offset / (b.left - a.right), digits, variable,
                       a.name, b.name);
}

/// The first equation that holds the highest derivative of a function.
std::size_t equation_for(const Draft& draft, std::size_t function) {
    const NodeId highest = draft.graph().leaf(Op::state, function, draft.model->shape.functions[function].order);
    for (std::size_t i = 0; i < draft.equations.size(); ++i) {
        if (!std::ranges::binary_search(draft.graph().reachable(std::array{draft.model->residuals[i]}), highest))
            continue;
        const auto own = std::ranges::find(draft.source->equations, draft.equations[i]->where, &FileEntry::where);
        return i < draft.source->equations.size()     ? i
               : own != draft.source->equations.end() ? own - draft.source->equations.begin()
                                                      : 0;
    }
    return 0;
}

}  // namespace

void put_in_standard_form(Draft& draft, const Lowering& lowering, const Layout& layout, std::span<const Jump> jumps) {
    Model& model = *draft.model;
    Graph& graph = model.graph;
    const Stations stations = layout.stations();
    const bool is_mapped = layout.has_unknown_points() || layout.has_seams();
    std::vector<Function> functions;
    std::vector<NodeId> leaves;
    std::vector<NodeId> f;
    std::vector<std::optional<NodeId>> guess;
    std::map<NodeId, NodeId> renamed;
    for (std::size_t function = 0; function < model.shape.functions.size(); ++function) {
        const std::size_t order = model.shape.functions[function].order;
        for (std::size_t d = 0; d < order; ++d) {
            const NodeId leaf = graph.leaf(Op::state, function, d);
            if (d == 0 || is_mapped) {
                functions.push_back({draft.translator->leaf_name(leaf), is_mapped ? 1 : order});
                leaves.push_back(leaf);
                f.push_back(is_mapped && d + 1 < order       ? graph.leaf(Op::state, function, d + 1)
                            : function < lowering.f().size() ? lowering.f()[function]
                                                             : Graph::zero);
                guess.push_back(draft.along_guess(leaf));
                if (!draft.source->eigenvalue.empty()) model.blamed_equations.push_back(equation_for(draft, function));
            }
            renamed[leaf] = graph.leaf(Op::state, functions.size() - 1, is_mapped ? 0 : d);
        }
    }
    const NodeId x = layout.has_seams() ? users_variable(graph, stations) : Graph::variable;
    f = layout.has_unknown_points() ? stretched(graph, layout, stations, f) : with_variable(graph, f, x);
    if (layout.has_seams()) {
        const NodeId is_seam =
            graph.apply(Op::table, graph.add_table(variable_and_seams(stations).second), Graph::variable);
        std::map<NodeId, NodeId> rates = rates_on_seams(graph, stations, jumps);
        for (std::size_t i = 0; i < f.size(); ++i) f[i] = graph.apply(Op::select, is_seam, rates[leaves[i]], f[i]);
    }
    for (std::optional<NodeId>& form : guess)
        form = form ? std::optional(with_variable(graph, std::array{*form}, x)[0]) : form;
    model.f = graph.substitute(f, [&](NodeId leaf) { return renamed.contains(leaf) ? renamed[leaf] : leaf; });
    model.guess = std::move(guess);
    model.shape.functions = std::move(functions);
    model.count_states();
    if (!is_mapped) return;

    model.diffusion = {Graph::one, Graph::zero};
    model.shape.interval.clear();
    std::vector<bool> is_known;
    for (const Layout::Station& station : stations) {
        model.shape.interval.push_back(station.left);
        if (station.right != station.left) model.shape.interval.push_back(station.right);
        is_known.push_back(graph.value_of(station.at).has_value());
    }
    model.place_name = [stations, is_known, variable = model.shape.variable](double s, int digits) {
        return place_name(stations, is_known, variable, s, digits);
    };
}

}  // namespace bvplab

#include "posed/posed_file.hpp"

#include <bvplab/internal/posed.hpp>

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

/// A bracket is computed from the user's states. Any other added function starts from 0.
Program forward_program(const Draft& draft, const Lowering& lowering) {
    Graph& graph = draft.graph();
    TotalDerivative differentiate(graph);
    std::vector<NodeId> inputs;
    for (std::size_t function = 0; function < draft.differential_functions; ++function) {
        for (std::size_t d = 0; d < lowering.written_order(function); ++d)
            inputs.push_back(graph.leaf(Op::state, function, d));
    }
    inputs.push_back(Graph::variable);
    std::map<NodeId, NodeId> forms;
    const auto known = [&](NodeId leaf) {
        if (graph[leaf].op == Op::unknown) return graph.constant(draft.at_start(leaf));
        return std::ranges::count(inputs, leaf) > 0 ? leaf : forms[leaf];
    };
    std::vector<NodeId> states;
    const std::vector<Function>& functions = draft.model->shape.functions;
    for (std::size_t function = 0; function < functions.size(); ++function) {
        const bool is_own = function < draft.own_functions();
        NodeId form = is_own ? graph.leaf(Op::state, function)
                             : draft.terms().added()[function - draft.own_functions()].bracket.value_or(Graph::zero);
        for (std::size_t d = 0; d < functions[function].order; ++d) {
            if (d > 0) form = differentiate(form);
            states.push_back(graph.substitute(std::array{form}, known)[0]);
            forms[graph.leaf(Op::state, function, d)] = states.back();
        }
    }
    return {graph, inputs, states};
}

class PosedFile final : public PosedProblem, public Noted {
public:
    PosedFile(MapBack map, ProblemNotes notes, std::unique_ptr<Problem> standard)
        : PosedProblem(map.shape, std::move(standard)), map_(std::move(map)), notes_(std::move(notes)) {}

    [[nodiscard]] const ProblemNotes& notes() const override { return notes_; }
    [[nodiscard]] bool has_unknown_points() const override { return map_.has_unknown_points; }
    [[nodiscard]] double evaluate_constant(const std::string& expression) const override {
        return standard().evaluate_constant(expression);
    }

    bool exact(std::size_t function, std::span<const double> x, std::span<double> values) const override {
        const std::optional<Program>& form = map_.exact[function];
        for (std::size_t i = 0; form && i < x.size(); ++i) form->run(x.subspan(i, 1), values.subspan(i, 1));
        return form.has_value();
    }

    [[nodiscard]] std::string disorder(std::span<const double> unknowns) const override {
        std::vector<std::string> names;
        for (const Layout::Station& station : map_.stations) names.push_back(station.name);
        return disorder_of(stops_for(unknowns), names);
    }

    [[nodiscard]] Outcome judge(const Solution& solution) const override {
        const SolutionPath path(solution, stops_for(solution.unknowns()));
        Outcome outcome = Outcome::success();
        for (const RootGuard& guard : map_.roots)
            outcome = outcome.solved() ? guard.judge(path, solution.unknowns()) : outcome;
        for (const TableGuard& guard : map_.tables)
            outcome = outcome.solved() ? guard.judge(path, solution.unknowns()) : outcome;
        return outcome;
    }

    [[nodiscard]] std::string suspicion() const override { return map_.roots.empty() ? "" : map_.roots[0].suspicion(); }

    [[nodiscard]] PosedAnswer map_back(const Solution& solution, double tolerance) const override {
        const std::vector<Stop> stops = stops_for(solution.unknowns());
        PosedAnswer answer{SolutionPath(solution, stops).fit(*this, map_.states.rows(solution.unknowns()), tolerance),
                           map_.named_outputs};
        if (answer.outputs.empty()) return answer;
        const SolutionPath path(solution, stops, map_.outputs.cuts());
        const std::vector<double> constants = map_.outputs.constants_on(path, solution.unknowns(), tolerance);
        for (std::size_t i = 0; i < answer.outputs.size(); ++i) {
            Output& output = answer.outputs[i];
            if (output.kind == Output::Kind::number) {
                const double value = map_.outputs.number(i, constants);
                output.value = std::isfinite(value) ? value : NAN;
            } else if (Solution curve = path.fit(curve_outline(), map_.outputs.row(i, constants), tolerance);
                       is_finite(curve)) {
                output.curve = std::move(curve);
            }
            if (output.curve.empty() && std::isnan(output.value))
                output.message =
                    "it is not finite: an integral may diverge, or a function or a table may have left its domain";
        }
        return answer;
    }

    [[nodiscard]] Solution map_forward(const Solution& earlier, const Problem& cut) const override {
        const Rows rows = [&](std::span<const double> x, std::span<const double> z, std::span<double> states) {
            run_along(map_.forward, {}, x, z, states);
        };
        std::vector<double> unknowns = map_.starts;
        std::copy_n(earlier.unknowns().begin(), std::min(earlier.unknowns().size(), unknown_count()), unknowns.begin());
        return start_from(earlier, cut, stops_for(unknowns), rows);
    }

private:
    static bool is_finite(const Solution& curve) {
        for (std::size_t i = 0; i < curve.mesh().intervals(); ++i) {
            if (!std::isfinite(curve.series(i, 0)[0])) return false;
        }
        return true;
    }

    [[nodiscard]] std::vector<Stop> stops_for(std::span<const double> unknowns) const {
        std::vector<double> places(map_.stations.size());
        map_.places.run(unknowns, places);
        std::vector<Stop> stops;
        for (const Layout::Station& station : map_.stations)
            stops.push_back({places[stops.size()], station.left, station.right});
        return stops;
    }

    MapBack map_;
    ProblemNotes notes_;
};

}  // namespace

MapBack::MapBack(const Draft& draft, Lowering& lowering, const Layout& layout)
    : shape(draft.model->shape),
      stations(layout.stations()),
      has_unknown_points(layout.has_unknown_points()),
      forward(forward_program(draft, lowering)) {
    Graph& graph = draft.graph();
    std::vector<NodeId> nodes;
    shape.interval.clear();
    for (const Layout::Station& station : stations) {
        nodes.push_back(station.at);
        shape.interval.push_back(station.start);
    }
    places = Program(graph, std::span<const NodeId>(inputs_of(draft, {})).first(shape.unknowns.size()), nodes);
    for (const Unknown& unknown : shape.unknowns) starts.push_back(unknown.start);
    shape.unknowns.resize(draft.source->eigenvalue.empty() ? draft.source->unknowns.size() : 1);
    shape.functions.resize(draft.differential_functions);
    nodes.clear();
    for (std::size_t function = 0; function < shape.functions.size(); ++function) {
        shape.functions[function].order = lowering.written_order(function);
        for (std::size_t d = 0; d < lowering.written_order(function); ++d)
            nodes.push_back(graph.leaf(Op::state, function, d));
    }
    take_exact(*draft.model);
    states = Readings(draft, lowering, nodes, false);

    nodes.clear();
    for (const FileEntry& entry : draft.source->algebraic) {
        nodes.push_back(graph.leaf(Op::state, draft.differential_functions + nodes.size()));
        named_outputs.push_back({entry.key, Output::Kind::algebraic_function});
    }
    nodes.insert(nodes.end(), draft.outputs.begin(), draft.outputs.end());
    outputs = Readings(draft, lowering, nodes, true);
    for (const FileEntry& entry : draft.source->outputs)
        named_outputs.push_back(
            {entry.key, outputs.varies(named_outputs.size()) ? Output::Kind::function : Output::Kind::number});

    for (std::size_t table = 0; table < draft.source->tables.size(); ++table) {
        if (draft.source->tables[table].refuses_outside) tables.emplace_back(draft, lowering, table);
    }
    for (const std::size_t function : draft.implicit) {
        if (graph[lowering.f()[function]].op == Op::root) roots.emplace_back(draft, lowering, function);
    }
}

void MapBack::take_exact(Model& model) {
    exact.assign(shape.functions.size(), std::nullopt);
    for (std::size_t i = 0; i < exact.size(); ++i) {
        if (const std::optional<NodeId> form = model.exact[i])
            exact[i] = Program(model.graph, std::array{Graph::variable}, std::array{*form});
    }
}

bool needs_map_back(const Draft& draft, const Layout& layout) {
    const Source& source = *draft.source;
    return layout.has_unknown_points() || layout.has_seams() ||
           draft.model->shape.functions.size() > draft.differential_functions || !draft.added_conditions.empty() ||
           !source.outputs.empty() || !source.tables.empty() || !draft.implicit.empty();
}

std::unique_ptr<Problem> posed_file(MapBack map, ProblemNotes notes, std::unique_ptr<Problem> standard) {
    map.shape.linear = standard->shape().linear;
    map.shape.eigenvalue_power = standard->shape().eigenvalue_power;
    return std::make_unique<PosedFile>(std::move(map), std::move(notes), std::move(standard));
}

}  // namespace bvplab

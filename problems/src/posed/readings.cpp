#include "posed/readings.hpp"

#include "graph/features.hpp"
#include "posed/measures.hpp"

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

/// A solution whose condition puts it on the end of a table may pass that by its own error.
constexpr double table_slack = 1e-6;

}  // namespace

std::vector<NodeId> inputs_of(const Draft& draft, std::span<const NodeId> terms) {
    std::vector<NodeId> inputs = draft.model->leaves();
    inputs.insert(inputs.begin() + std::ssize(draft.model->shape.unknowns), terms.begin(), terms.end());
    return inputs;
}

std::vector<NodeId> strictly_within(const Draft& draft, std::size_t table, std::span<const NodeId> roots) {
    Graph& graph = draft.graph();
    const Table& data = draft.source->tables[table];
    const double slack = table_slack * (data.most() - data.least());
    return graph.rewrite(roots, [&](NodeId id, const std::array<NodeId, 3>& operands) -> std::optional<NodeId> {
        if (graph[id].op != Op::table || operands[0] != draft.translator->table_number(table) || !data.refuses_outside)
            return std::nullopt;
        const NodeId is_inside =
            graph.multiply(graph.apply(Op::less, graph.constant(data.least() - slack), operands[1]),
                           graph.apply(Op::less, operands[1], graph.constant(data.most() + slack)));
        return graph.apply(Op::select, is_inside, graph.apply(Op::table, operands[0], operands[1]),
                           graph.constant(NAN));
    });
}

void run_along(const Program& program, std::span<const double> constants, std::span<const double> x,
               std::span<const double> z, std::span<double> rows) {
    std::vector<const double*> inputs;
    for (const double& constant : constants) inputs.push_back(&constant);
    for (std::size_t first = 0; first < z.size(); first += x.size()) inputs.push_back(&z[first]);
    inputs.push_back(x.data());
    std::vector<double*> outputs;
    for (std::size_t first = 0; first < rows.size(); first += x.size()) outputs.push_back(&rows[first]);
    BatchRunner().run(program, x.size(), inputs.data(), constants.size(), outputs.data());
}

Readings::Readings(const Draft& draft, Lowering& lowering, std::span<const NodeId> roots, bool is_strict) {
    Graph& graph = draft.graph();
    std::vector<NodeId> terms = draft.terms().leaves_in(roots, true);
    const std::vector<NodeId> inputs = inputs_of(draft, terms);
    std::vector<NodeId> lowered;
    const auto compiled = [&](NodeId root) {
        std::vector<NodeId> node{lowering(root)};
        lowered.push_back(node[0]);
        for (std::size_t table = 0; is_strict && table < draft.source->tables.size(); ++table)
            node = strictly_within(draft, table, node);
        return Program(graph, inputs, node);
    };
    for (const NodeId root : roots) {
        programs_.push_back(compiled(root));
        const std::vector<NodeId> parts = graph.reachable(std::array{root});
        varies_.push_back(
            std::ranges::any_of(parts, [&](NodeId id) { return id == Graph::variable || graph[id].op == Op::state; }));
    }
    all_ = Program(graph, inputs, lowered);
    for (const NodeId leaf : terms) {
        const Term term = draft.terms()[leaf];
        if (term.kind == Term::Kind::dirac && is_strict) throw term.error("a point source belongs in an equation.");
        measures_.push_back(
            {term.kind, term.point.side, compiled(term.expression), compiled(term.point.at), compiled(term.upper.at)});
    }
    for (const Feature& feature :
         (is_strict ? find_features(graph, lowered, draft.model->shape.interval) : std::nullopt)
             .value_or(std::vector<Feature>())) {
        for (const double widths : {-6, -2, 0, 2, 6}) cuts_.push_back(feature.x + widths * feature.width);
    }
    std::ranges::sort(cuts_);
    cuts_.erase(std::unique(cuts_.begin(), cuts_.end()), cuts_.end());
}

double Readings::number_from(const Program& program, std::span<const double> constants) {
    std::vector<double> inputs(constants.begin(), constants.end());
    inputs.resize(program.input_count);
    double value = NAN;
    program.run(inputs, {&value, 1});
    return value;
}

Rows Readings::rows_from(const Program& program, std::span<const double> constants) {
    return [&program, constants](std::span<const double> x, std::span<const double> z, std::span<double> rows) {
        run_along(program, constants, x, z, rows);
    };
}

std::vector<double> Readings::constants_on(const SolutionPath& path, std::span<const double> unknowns,
                                           double tolerance) const {
    std::vector<double> constants(unknowns.begin(), unknowns.end());
    constants.resize(unknowns.size() + measures_.size());
    for (std::size_t i = 0; i < measures_.size(); ++i) {
        const Measure& measure = measures_[i];
        const Rows row = rows_from(measure.expression, constants);
        const double point = number_from(measure.point, constants);
        double& value = constants[unknowns.size() + i];
        if (measure.kind == Term::Kind::value) value = value_on(path, row, point, measure.side);
        if (measure.kind == Term::Kind::integral)
            value = integral_on(path, row, point, number_from(measure.upper, constants), tolerance);
        if (measure.kind == Term::Kind::maximum || measure.kind == Term::Kind::minimum)
            value = maximum_on(path, row, measure.kind == Term::Kind::maximum ? 1 : -1);
    }
    return constants;
}

}  // namespace bvplab

#include "file/reader.hpp"
#include "graph/program.hpp"
#include "posed/measures.hpp"

#include <bvplab/internal/probe.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

constexpr double accuracy_of_integrals = 1e-9;

double value_or_nan(const Solution& solution, double x, std::size_t function, std::size_t derivative) try {
    return solution(x, function, derivative);
} catch (const std::out_of_range&) {
    return NAN;
}

/// An expression whose leaves are read straight from a point's solution.
struct Reader {
    /// The functions from the number `differentiated` on are algebraic.
    Reader(Graph& graph, NodeId root, std::size_t differentiated) : functions(differentiated) {
        std::vector<NodeId> inputs = graph.reachable(std::array{root});
        std::erase_if(inputs, [&](NodeId id) { return arity(graph[id].op) > 0 || graph[id].op == Op::constant; });
        for (const NodeId id : inputs) leaves.push_back(graph[id]);
        program = Program(graph, inputs, std::array{root});
    }

    /// `terms` holds their values by their numbers.
    [[nodiscard]] double at(double x, const SweepPoint& point, std::span<const double> constants,
                            const std::map<std::size_t, double>& terms) const {
        std::vector<double> inputs;
        for (const Node& leaf : leaves) {
            const auto [index, derivative, unused] = leaf.operands;
            if (leaf.op == Op::state) {
                const Solution& solution = index < functions ? point.solution : point.outputs[index - functions].curve;
                inputs.push_back(value_or_nan(solution, x, index < functions ? index : 0, derivative));
            } else {
                inputs.push_back(leaf.op == Op::unknown ? constants[index] : leaf.op == Op::term ? terms.at(index) : x);
            }
        }
        double value = NAN;
        program.run(inputs, {&value, 1});
        return value;
    }

    std::size_t functions;
    std::vector<Node> leaves;
    Program program;
};

struct Measure {
    std::size_t number;
    Term::Kind kind;
    int side;
    Reader expression, point, upper;
};

/// The constants are the unknowns, the parameter, and the two ends.
double value_at(const SweepPoint& point, const Reader& root, std::span<const Measure> measures) {
    const double left = point.solution.mesh()[0];
    const double right = point.solution.mesh().nodes().back();
    std::vector<double> constants(point.solution.unknowns().begin(), point.solution.unknowns().end());
    constants.insert(constants.end(), {point.value, left, right});
    std::map<std::size_t, double> terms;
    for (const Measure& measure : measures) {
        const Rows row = [&](std::span<const double> x, std::span<const double> /*z*/, std::span<double> values) {
            for (std::size_t i = 0; i < x.size(); ++i) values[i] = measure.expression.at(x[i], point, constants, terms);
        };
        const double place = measure.point.at(left, point, constants, terms);
        if (measure.kind == Term::Kind::value) {
            const double x = measure.side < 0 ? place - 1e-14 * std::abs(place) : place;
            terms[measure.number] = measure.expression.at(x, point, constants, terms);
            continue;
        }
        const SolutionPath path(point.solution, std::array{Stop{left, left, left}, Stop{right, right, right}});
        const double value =
            measure.kind == Term::Kind::integral
                ? integral_on(path, row, place, measure.upper.at(left, point, constants, terms), accuracy_of_integrals)
                : maximum_on(path, row, measure.kind == Term::Kind::maximum ? 1 : -1);
        terms[measure.number] = value;
    }
    return root.at(left, point, constants, terms);
}

/// The least margin by which all the comparisons hold.
NodeId margin_of(Translator& translator, Graph& graph, const FileEntry& entry) {
    const bool is_product = entry.syntax.kind == Syntax::Kind::product;
    std::optional<NodeId> least;
    for (const Syntax& chain : is_product ? std::span(entry.syntax.parts) : std::span(&entry.syntax, 1)) {
        if (chain.kind != Syntax::Kind::comparison)
            throw entry.marked_error("this must be a comparison, such as \"y(0.5) > 10\".");
        for (std::size_t i = 0; i + 1 < chain.parts.size(); ++i) {
            const NodeId rise =
                graph.subtract(translator.part(entry, chain.parts[i + 1]), translator.part(entry, chain.parts[i]));
            const NodeId margin = chain.text[i] == '<' || chain.text[i] == '[' ? rise : graph.negate(rise);
            least = least ? graph.apply(Op::min, *least, margin) : margin;
        }
    }
    return least.value_or(Graph::zero);
}

Probe probe_of(const ProbeText& probe, const Source& source, const std::vector<std::string>& functions) {
    Graph graph;
    Translator translator(source, functions, graph);
    const auto constant = [&](std::size_t i) { return graph.leaf(Op::unknown, source.unknowns.size() + i); };
    translator.define(canonical_name(probe.parameter), constant(0));
    translator.set_interval({constant(1), constant(2)}, {});
    Vocabulary vocabulary = source.vocabulary;
    vocabulary.unknowns.clear();
    for (const FileEntry& output : source.outputs) {
        translator.declare(output.key, translator.expression(output));
        vocabulary.varying.insert(output.key);
    }
    FileEntry entry{probe.where, "this", probe.is_comparison ? "(" + probe.text + ")" : probe.text};
    entry.syntax = entry.blame([&] { return parse_expression(entry.text, vocabulary, Context::expression); });
    const NodeId node = probe.is_comparison ? margin_of(translator, graph, entry) : translator.expression(entry);
    const auto reader = [&](NodeId of) { return Reader(graph, of, functions.size() - source.algebraic.size()); };
    const Reader root = reader(node);
    if (std::ranges::any_of(root.leaves,
                            [](const Node& leaf) { return leaf.op == Op::state || leaf.op == Op::variable; }))
        throw entry.marked_error(fmt::format(
            "this must be a number. Take a function at a point, as in {0}(0), or write maximum({0}) or integral({0}).",
            functions[0]));
    std::vector<Measure> measures;
    for (const NodeId leaf : translator.terms().leaves_in(std::array{node}, true)) {
        const Term term = translator.terms()[leaf];
        measures.push_back({graph[leaf].operands[0], term.kind, term.point.side, reader(term.expression),
                            reader(term.point.at), reader(term.upper.at)});
        const auto is_added = [&](const Node& part) {
            return part.op == Op::state && part.operands[0] >= functions.size();
        };
        if (term.kind == Term::Kind::dirac || std::ranges::any_of(measures.back().expression.leaves, is_added))
            throw entry.marked_error("this cannot hold a point source, or an integral up to the variable.");
    }
    return [root, measures](const SweepPoint& point) { return value_at(point, root, measures); };
}

}  // namespace

Probe read_probe(const ProbeText& probe, std::string_view contents, const std::string& origin,
                 const ReadOptions& options) {
    const Source source = read_source(contents, origin, options);
    return probe_of(probe, source, own_functions(source));
}

Probe read_probe(const ProbeText& probe, const Problem& problem) {
    const ProblemShape& shape = problem.shape();
    Source source;
    source.vocabulary.variable = shape.variable;
    std::vector<std::string> functions;
    for (const Function& function : shape.functions)
        source.vocabulary.varying.insert(functions.emplace_back(function.name));
    for (const Unknown& unknown : shape.unknowns) source.unknowns.push_back({probe.where, unknown.name});
    for (const Parameter& parameter : shape.parameters)
        source.parameters.push_back({probe.where, parameter.name, {}, {Syntax::Kind::number, {}, parameter.value}});
    for (const auto* entries : {&source.unknowns, &source.parameters}) {
        for (const FileEntry& entry : *entries) source.vocabulary.constants.insert(entry.key);
    }
    return probe_of(probe, source, functions);
}

}  // namespace bvplab

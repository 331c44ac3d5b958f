#include "graph/program.hpp"

#include "graph/root_finding.hpp"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <bit>
#include <unordered_map>

namespace bvplab {
namespace {

/// The nodes that an instruction reads. For a root those are its start, and what its equation takes from outside.
std::vector<NodeId> operands_of(Graph& graph, NodeId id) {
    const Node node = graph[id];
    if (node.op != Op::root) return {node.children().begin(), node.children().end()};
    std::vector<NodeId> outside{node.operands[2]};
    graph.reachable(node.children().first(2), [&](NodeId met) {
        const bool is_outside = (graph[met].open & ~node.open) == 0;
        if (is_outside && !graph.value_of(met)) outside.push_back(met);
        return is_outside;
    });
    return outside;
}

}  // namespace

// NOLINTBEGIN(misc-no-recursion): roots nest to limits::coupled_implicit
Program::Program(Graph& graph, std::span<const NodeId> inputs, std::span<const NodeId> outputs)
    : input_count(inputs.size()) {
    std::unordered_map<NodeId, std::uint32_t> input_index;
    for (std::uint32_t i = 0; i < inputs.size(); ++i) input_index.emplace(inputs[i], i);
    const auto is_input = [&](NodeId id) { return input_index.contains(id); };
    std::vector<NodeId> order = graph.reachable(outputs, is_input);
    unsigned given = 0;
    for (const NodeId input : inputs) given |= graph[input].open;
    std::erase_if(order, [&](NodeId id) { return (graph[id].open & ~given) != 0; });

    std::vector<std::uint32_t> slots(order.size());
    std::vector<std::size_t> readers(order.size());
    const auto count_reader = [&](NodeId id) {
        if (!is_input(id)) ++readers[position(order, id)];
    };
    for (const NodeId output : outputs) count_reader(output);
    for (std::size_t i = 0; i < order.size(); ++i) {
        const Node node = graph[order[i]];
        for (const NodeId child : operands_of(graph, order[i])) count_reader(child);
        if (node.op != Op::constant) continue;
        slots[i] = static_cast<std::uint32_t>(constant_count++);
        constants.insert(constants.end(), lanes, node.value);
    }
    const auto slot_of = [&](NodeId id) {
        return is_input(id) ? static_cast<std::uint32_t>(constant_count) + input_index.at(id)
                            : slots[position(order, id)];
    };

    // A register is used again once its last reader has run, which keeps a batch in the cache.
    slot_count = constant_count + input_count;
    std::vector<std::uint32_t> spare;
    for (std::size_t i = 0; i < order.size(); ++i) {
        const Node node = graph[order[i]];
        if (node.op == Op::constant) continue;
        if (arity(node.op) == 0) throw std::logic_error("a program needs a leaf that is not among its inputs");
        if (spare.empty()) spare.push_back(static_cast<std::uint32_t>(slot_count++));
        slots[i] = spare.back();
        spare.pop_back();
        Instruction instruction{node.op, slots[i], {}};
        const std::vector<NodeId> read = operands_of(graph, order[i]);
        for (std::size_t k = 0; k < 3; ++k) instruction.operands[k] = slot_of(read[k < read.size() ? k : 0]);
        if (node.op == Op::table) {
            instruction.operands[0] = static_cast<std::uint32_t>(tables.size());
            tables.push_back(graph.table(node.operands[0]));
        } else if (node.op == Op::root) {
            instruction.operands[0] = static_cast<std::uint32_t>(roots.size());
            std::vector<NodeId> taken = read;
            taken[0] = graph.sought(std::countr_zero(graph[node.operands[0]].open));
            Root& root =
                roots.emplace_back(Root{std::make_shared<const Program>(graph, taken, node.children().first(2)), {}});
            for (const NodeId child : read) root.slots.push_back(slot_of(child));
        }
        code.push_back(instruction);
        for (const NodeId child : read) {
            const bool is_register = slot_of(child) >= constant_count + input_count;
            if (is_register && --readers[position(order, child)] == 0) spare.push_back(slot_of(child));
        }
    }
    for (const NodeId output : outputs) output_slots.push_back(slot_of(output));
}

void Program::run(std::span<const double> inputs, std::span<double> outputs) const {
    boost::container::small_vector<double, 128> slots(slot_count, boost::container::default_init);
    set_constants(slots.data());
    for (std::size_t i = 0; i < input_count; ++i) slots[constant_count + i] = inputs[i];
    run_on(slots.data());
    for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = slots[output_slots[i]];
}

void Program::set_constants(double* slots) const {
    for (std::size_t i = 0; i < constant_count; ++i) slots[i] = constants[i * lanes];
}

void Program::run_on(double* slots) const {
    for (const Instruction& step : code) {
        const auto operand = [&](std::size_t i) { return slots[step.operands[i]]; };
        double& result = slots[step.result];
        // Most instructions are one of the first three, and cost less than a call.
        if (step.op == Op::multiply) {
            result = operand(0) * operand(1);
        } else if (step.op == Op::add) {
            result = operand(0) + operand(1);
        } else if (step.op == Op::subtract) {
            result = operand(0) - operand(1);
        } else if (step.op == Op::table || step.op == Op::root) {
            result = look_up_or_solve(step, [slots](std::size_t slot) { return slots[slot]; });
        } else {
            result = compute(step.op, operand(0), operand(1), operand(2));
        }
    }
}

double Program::look_up_or_solve(const Instruction& step, const std::function<double(std::size_t)>& slot) const {
    if (step.op == Op::table) return (*tables[step.operands[0]])(slot(step.operands[1]));
    const Root& root = roots[step.operands[0]];
    boost::container::small_vector<double, 16> inputs;
    for (const std::uint32_t place : root.slots) inputs.push_back(slot(place));
    const auto equation = [&](double value) {
        inputs[0] = value;
        std::array<double, 2> results{};
        root.equation->run({inputs.data(), inputs.size()}, results);
        return results;
    };
    return root_from(std::ref(equation), inputs[0]);
}
// NOLINTEND(misc-no-recursion)

}  // namespace bvplab

#include "graph/program.hpp"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <unordered_map>

namespace bvplab {

Program::Program(Graph& graph, std::span<const NodeId> inputs, std::span<const NodeId> outputs)
    : input_count(inputs.size()) {
    std::unordered_map<NodeId, std::uint32_t> input_index;
    for (std::uint32_t i = 0; i < inputs.size(); ++i) input_index.emplace(inputs[i], i);
    const auto is_input = [&](NodeId id) { return input_index.contains(id); };
    const std::vector<NodeId> order = graph.reachable(outputs, is_input);

    std::vector<std::uint32_t> slots(order.size());
    std::vector<std::size_t> readers(order.size());
    const auto count_reader = [&](NodeId id) {
        if (!is_input(id)) ++readers[position(order, id)];
    };
    for (const NodeId output : outputs) count_reader(output);
    for (std::size_t i = 0; i < order.size(); ++i) {
        const Node node = graph[order[i]];
        for (const NodeId child : node.children()) count_reader(child);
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
        for (std::size_t k = 0; k < 3; ++k)
            instruction.operands[k] = slot_of(node.operands[k < arity(node.op) ? k : 0]);
        code.push_back(instruction);
        for (const NodeId child : node.children()) {
            const bool is_register = slot_of(child) >= constant_count + input_count;
            if (is_register && --readers[position(order, child)] == 0) spare.push_back(slot_of(child));
        }
    }
    for (const NodeId output : outputs) output_slots.push_back(slot_of(output));
}

void Program::run(std::span<const double> inputs, std::span<double> outputs) const {
    boost::container::small_vector<double, 128> slots(slot_count, boost::container::default_init);
    for (std::size_t i = 0; i < constant_count; ++i) slots[i] = constants[i * lanes];
    for (std::size_t i = 0; i < input_count; ++i) slots[constant_count + i] = inputs[i];
    for (const Instruction& step : code) {
        slots[step.result] =
            compute(step.op, slots[step.operands[0]], slots[step.operands[1]], slots[step.operands[2]]);
    }
    for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = slots[output_slots[i]];
}

}  // namespace bvplab

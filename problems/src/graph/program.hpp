#pragma once

#include "graph/graph.hpp"

#include <memory>

namespace bvplab {

/// Straight-line code for some nodes of a graph. Its slots hold the constants, the inputs, then the registers.
struct Program {
    struct Instruction {
        Op op;
        std::uint32_t result;
        std::array<std::uint32_t, 3> operands;
    };

    /// An Op::root, whose number is its instruction's first operand.
    struct Root {
        std::shared_ptr<const Program>
            equation;                      ///< From the value sought and the `slots`, to the residual and its slope.
        std::vector<std::uint32_t> slots;  ///< The first holds the start, and so stands for the value sought.
    };

    /// The widest vector, in doubles. Each constant is stored that many times.
    static constexpr std::size_t lanes = 8;

    Program() = default;
    /// `inputs` are taken as given, and must include every leaf that the outputs need.
    Program(Graph& graph, std::span<const NodeId> inputs, std::span<const NodeId> outputs);

    /// One point at a time, with the C library's functions.
    void run(std::span<const double> inputs, std::span<double> outputs) const;
    /// The same on `slot_count` slots, of which the constants and the inputs are set. A run changes neither.
    void run_on(double* slots) const;
    void set_constants(double* slots) const;
    /// What an instruction of Op::table or Op::root gives. `slot` reads a slot.
    [[nodiscard]] double look_up_or_solve(const Instruction& step,
                                          const std::function<double(std::size_t)>& slot) const;

    std::size_t constant_count = 0;
    std::size_t input_count = 0;
    std::size_t slot_count = 0;
    std::vector<double> constants;
    std::vector<Instruction> code;
    std::vector<std::uint32_t> output_slots;
    std::vector<std::shared_ptr<const Piecewise>> tables;  ///< Numbered as the roots are.
    std::vector<Root> roots;
};

/// Runs programs over many points with vector instructions. One thread uses an instance at a time.
class BatchRunner {
public:
    /// `inputs` and `outputs` point to rows of `count` numbers. Of the first `uniform_inputs`, only the first
    /// number is read, and it holds at all points.
    void run(const Program& program, std::size_t count, const double* const* inputs, std::size_t uniform_inputs,
             double* const* outputs);

private:
    std::vector<double> many_registers_;  ///< For programs whose registers do not fit on the stack.
};

}  // namespace bvplab

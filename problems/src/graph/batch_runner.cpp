// Highway compiles this file once per instruction set, and picks one at run time.
#include "graph/program.hpp"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "graph/batch_runner.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bvplab::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, Program::lanes>;
using Vector = hn::Vec<Tag>;
constexpr Tag d;
constexpr std::size_t width = hn::MaxLanes(d);

/// A row of numbers, or with a mask of 0 one vector that stands for all.
struct Operand {
    const double* row;
    std::size_t mask;

    [[nodiscard]] HWY_INLINE Vector at(std::size_t i) const { return hn::LoadU(d, row + (i & mask)); }
};

struct Step {
    Op op;
    Operand a, b, c;
    double* result;
    std::size_t count;

    /// Fills the last vector too, since the next step reads all of it.
    void by_library() const {
        for (std::size_t i = 0; i < count; ++i) {
            result[i] = compute(op, a.row[i & a.mask], b.row[i & b.mask], c.row[i & c.mask]);
        }
        for (std::size_t i = count; i % width != 0; ++i) result[i] = result[count - 1];
    }

    template <class Function>
    HWY_INLINE void everywhere(const Function& function) const {
        for (std::size_t i = 0; i < count; i += width) hn::StoreU(function(a.at(i), b.at(i)), d, result + i);
    }

    /// Out of range Highway's functions return plausible numbers, which would hide a diverging iteration.
    /// Only those lanes go to the C library, so that no value depends on its neighbours.
    template <class Function>
    HWY_INLINE void within(double least, double most, const Function& function) const {
        for (std::size_t i = 0; i < count; i += width) {
            const Vector v = a.at(i);
            hn::StoreU(function(v), d, result + i);
            if (hn::AllTrue(d, hn::And(hn::Ge(v, hn::Set(d, least)), hn::Le(v, hn::Set(d, most))))) continue;
            std::array<double, width> given{};
            hn::StoreU(v, d, given.data());
            for (std::size_t lane = 0; lane < width; ++lane) {
                if (!(given[lane] >= least && given[lane] <= most)) result[i + lane] = compute(op, given[lane], 0, 0);
            }
        }
    }
};

/// Takes what would be subnormal as zero.
HWY_INLINE Vector exponential(Vector v) {
    const Vector least = hn::Set(d, -708.0);
    return hn::IfThenZeroElse(hn::Lt(v, least), hn::Exp(d, hn::Max(v, least)));
}

HWY_INLINE Vector hyperbolic_cosine(Vector v) {
    const Vector e = hn::Exp(d, hn::Abs(v));
    return hn::Set(d, 0.5) * (e + hn::Set(d, 1.0) / e);
}

HWY_INLINE void execute(const Step& step) {
    switch (step.op) {
        case Op::add: return step.everywhere([](Vector a, Vector b) HWY_ATTR { return a + b; });
        case Op::subtract: return step.everywhere([](Vector a, Vector b) HWY_ATTR { return a - b; });
        case Op::multiply: return step.everywhere([](Vector a, Vector b) HWY_ATTR { return a * b; });
        case Op::divide: return step.everywhere([](Vector a, Vector b) HWY_ATTR { return a / b; });
        case Op::negate: return step.everywhere([](Vector a, Vector) HWY_ATTR { return hn::Neg(a); });
        case Op::abs: return step.everywhere([](Vector a, Vector) HWY_ATTR { return hn::Abs(a); });
        case Op::sqrt: return step.everywhere([](Vector a, Vector) HWY_ATTR { return hn::Sqrt(a); });
        case Op::exp: return step.within(-1e300, 700, [](Vector a) HWY_ATTR { return exponential(a); });
        case Op::log: return step.within(1e-300, 1e300, [](Vector a) HWY_ATTR { return hn::Log(d, a); });
        case Op::sin: return step.within(-3e4, 3e4, [](Vector a) HWY_ATTR { return hn::Sin(d, a); });
        case Op::cos: return step.within(-3e4, 3e4, [](Vector a) HWY_ATTR { return hn::Cos(d, a); });
        case Op::tan: return step.within(-1.5, 1.5, [](Vector a) HWY_ATTR { return hn::Sin(d, a) / hn::Cos(d, a); });
        case Op::sinh: return step.within(-700, 700, [](Vector a) HWY_ATTR { return hn::Sinh(d, a); });
        case Op::cosh: return step.within(-700, 700, [](Vector a) HWY_ATTR { return hyperbolic_cosine(a); });
        case Op::tanh: return step.within(-1e300, 1e300, [](Vector a) HWY_ATTR { return hn::Tanh(d, a); });
        default: return step.by_library();
    }
}

}  // namespace

/// Runs the code on `count` points, rounded up to whole vectors. Slots below `uniform` hold one vector each.
void run_code(const Program& program, const double* const* places, std::size_t uniform, std::size_t count) {
    const auto operand = [&](std::size_t slot) { return Operand{places[slot], slot < uniform ? 0 : ~std::size_t{0}}; };
    for (const Program::Instruction& instruction : program.code) {
        if (instruction.op == Op::table || instruction.op == Op::root) {
            auto* result = const_cast<double*>(places[instruction.result]);
            for (std::size_t i = 0; i < count; ++i)
                result[i] = program.look_up_or_solve(
                    instruction, [&](std::size_t slot) { return places[slot][slot < uniform ? 0 : i]; });
            for (std::size_t i = count; i % width != 0; ++i) result[i] = result[count - 1];
            continue;
        }
        execute({instruction.op, operand(instruction.operands[0]), operand(instruction.operands[1]),
                 operand(instruction.operands[2]), const_cast<double*>(places[instruction.result]), count});
    }
}

void copy_row(const double* from, bool is_uniform, std::size_t count, double* to) {
    const Operand source{from, is_uniform ? 0 : ~std::size_t{0}};
    std::size_t i = 0;
    for (; i + width <= count; i += width) hn::StoreU(source.at(i), d, to + i);
    for (; i < count; ++i) to[i] = from[i & source.mask];
}

}  // namespace bvplab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bvplab {

HWY_EXPORT(run_code);
HWY_EXPORT(copy_row);

void BatchRunner::run(const Program& program, std::size_t count, const double* const* inputs,
                      std::size_t uniform_inputs, double* const* outputs) {
    constexpr std::size_t lanes = Program::lanes;
    const std::size_t batch = std::min<std::size_t>(128, (count + lanes - 1) / lanes * lanes);
    const std::size_t first_input = program.constant_count;
    const std::size_t uniform = first_input + uniform_inputs;
    const std::size_t needed = (program.slot_count - first_input) * batch + lanes;
    std::array<double, 2048> few_registers;  // Each is written before it is read
    if (needed > std::max(few_registers.size(), many_registers_.size())) many_registers_.resize(needed);
    double* const registers = needed > few_registers.size() ? many_registers_.data() : few_registers.data();
    double* const aligned = registers + (lanes - reinterpret_cast<std::uintptr_t>(registers) / 8 % lanes);
    const auto own_row = [&](std::size_t slot) { return aligned + (slot - first_input) * batch; };
    boost::container::small_vector<const double*, 128> places(program.slot_count, boost::container::default_init);
    for (std::size_t slot = 0; slot < first_input; ++slot) places[slot] = &program.constants[slot * lanes];
    for (std::size_t slot = first_input; slot < program.slot_count; ++slot) places[slot] = own_row(slot);
    for (std::size_t i = 0; i < uniform_inputs; ++i) std::fill_n(own_row(first_input + i), lanes, *inputs[i]);

    for (std::size_t first = 0; first < count; first += batch) {
        const std::size_t size = std::min(batch, count - first);
        for (std::size_t i = uniform_inputs; i < program.input_count; ++i) {
            places[first_input + i] = inputs[i] + first;
            if (size % lanes == 0) continue;
            double* const padded = own_row(first_input + i);
            std::fill_n(padded + size / lanes * lanes, lanes, inputs[i][count - 1]);
            std::copy_n(inputs[i] + first, size, padded);
            places[first_input + i] = padded;
        }
        HWY_DYNAMIC_DISPATCH(run_code)(program, places.data(), uniform, size);
        for (std::size_t i = 0; i < program.output_slots.size(); ++i) {
            const std::size_t slot = program.output_slots[i];
            HWY_DYNAMIC_DISPATCH(copy_row)(places[slot], slot < uniform, size, outputs[i] + first);
        }
    }
}

}  // namespace bvplab
#endif

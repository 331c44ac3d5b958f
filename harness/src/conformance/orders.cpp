#include "conformance/orders.hpp"

#include "conformance/convergence.hpp"
#include "measure/absolute_errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace harness {
namespace {

constexpr std::size_t coarsest = 8;
constexpr std::size_t finest = 256;
/// A Jacobian from differences, or a dense differentiation matrix, may leave this much where a better one would not.
constexpr double least_floor = 2e-11;
constexpr double rounding_per_conditioning = 1e-14;
/// A derivative's rounding is that of the function over the width of an interval.
constexpr double floor_of_slopes = 100;

struct Ladder {
    std::vector<std::size_t> intervals;
    std::vector<Rung> at_nodes, between_nodes, of_slopes;
    bvplab::MethodNames method;

    void add(std::size_t count, const Truth& truth, const bvplab::Result& result) {
        const TrueError error = truth.error(result.solution).value_or(TrueError());
        const double floor = std::fmax(least_floor, rounding_per_conditioning * result.conditioning);
        intervals.push_back(count);
        at_nodes.push_back({error.at_nodes, floor});
        between_nodes.push_back({error.largest, floor});
        of_slopes.push_back(
            {absolute_errors(truth, result.solution, 0).value_or(AbsoluteErrors()).h1, floor_of_slopes * floor});
        method = result.method;
    }
};

Fault judge(const Ladder& ladder, const OrderDemand& demand) {
    const bvplab::MethodNames& method = ladder.method;
    // The slope of ln(N)^q on logarithmic axes is q / ln N.
    const double by_logarithm =
        method.rates.logarithm_power / std::log(static_cast<double>(ladder.intervals.back()) / 2);
    if (demand.is_in_layer) {
        const int wanted = std::min(method.order.between_nodes, demand.at_most);
        const double observed = final_order(ladder.at_nodes).value_or(wanted);
        if (observed >= least_passing_order(wanted) - by_logarithm * wanted / method.order.between_nodes)
            return std::nullopt;
        return fmt::format("the relative error at the nodes is {:.1e} on {} intervals, and falls with order {:.2f}",
                           ladder.at_nodes.back().error, ladder.intervals.back(), observed);
    }
    if (method.rates.is_exponential) {
        if (falls_exponentially(ladder.between_nodes)) return std::nullopt;
        return fmt::format(
            "the error is still {:.1e} at degree {}, and falls with order {:.2f}, but declared_rates() says that it "
            "falls exponentially",
            ladder.between_nodes.back().error, ladder.intervals.back(), final_order(ladder.between_nodes).value_or(0));
    }
    struct Claim {
        const std::vector<Rung>* rungs;
        int order;
        const char *error, *member, *advice;
    };
    const char* formulas = demand.mesh.empty()
                               ? "Check the formulas, also at ends and breakpoints; or refuse such problems in "
                                 "why_not(); or declare what is true"
                               : "Check which width each formula reads, or override needs_uniform_mesh()";
    const std::array<Claim, 3> claims{
        {{&ladder.at_nodes, method.order.at_nodes, "at the nodes", "order()", formulas},
         {&ladder.between_nodes, method.order.between_nodes, "between the nodes", "order()",
          "Interpolate to a higher order in solution(), or declare what is true"},
         {&ladder.of_slopes, method.rates.derivative_order, "of the derivative", "declared_rates()",
          "Check solution(), or declare what is true"}}};
    for (const Claim& claim : claims) {
        const std::optional<double> observed = final_order(*claim.rungs);
        const int wanted = std::clamp(claim.order - demand.may_lose, 1, demand.at_most);
        if (claim.order == 0 || !observed || *observed >= least_passing_order(wanted) - by_logarithm) continue;
        return fmt::format("the error {} falls with order {:.2f}, but {} declares {}. {}", claim.error, *observed,
                           claim.member, claim.order,
                           *observed < least_passing_order(1) && demand.mesh.empty()
                               ? "Refining does not improve it: see that the method follows the mesh it is given, and "
                                 "is consistent with this problem"
                               : claim.advice);
    }
    return std::nullopt;
}

}  // namespace

Fault order_fault(const Candidate& candidate, const Trial& trial, const OrderDemand& demand) {
    const std::string flags = "--discretization " + shell_word(candidate.method) +
                              (demand.mesh.empty() ? "" : " --mesh " + shell_word(demand.mesh));
    const Truth truth(*trial.problem, &candidate.registry->bundled());
    Ladder ladder;
    for (std::size_t intervals = coarsest; intervals <= finest; intervals *= 2) {
        const bvplab::Result result = solve(*trial.problem, {.intervals = intervals,
                                                             .discretization = candidate.method,
                                                             .estimate_error = false,
                                                             .registry = candidate.registry,
                                                             .mesh = demand.mesh});
        if (result.status == bvplab::Status::not_applicable && !demand.mesh.empty()) return std::nullopt;
        if (!result.solved()) {
            return shown_by(fmt::format("{} intervals are not solved: {}", intervals, result.message), "solve",
                            candidate, trial, fmt::format("{} --intervals {} --trace", flags, intervals));
        }
        ladder.add(intervals, truth, result);
        if (ladder.between_nodes.back().is_rounding()) break;
    }
    const Fault fault = judge(ladder, demand);
    if (!fault) return std::nullopt;
    return shown_by(*fault, "study", candidate, trial,
                    fmt::format("{} --nonlinear newton --linear sparse-lu --intervals {}", flags,
                                fmt::join(ladder.intervals, ",")));
}

}  // namespace harness

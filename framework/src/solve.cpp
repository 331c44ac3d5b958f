// The order of a solve. docs/architecture.md follows it through the folders.
#include "search/continuation.hpp"
#include "search/recovery.hpp"
#include "transforms/counted.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// Choose the method, look at the equations, and have `find` search for a solution that passes the gate.
template <class Find>
Result solve_with(const Problem& problem, const SolveOptions& options, Ledger& ledger, const Find& find) {
    if (problem.shape().eigenvalue_power > 0) {
        throw InputError("this is an eigenproblem: use \"bvplab eigen\", or bvplab::eigenvalues() from C++");
    }
    Run run(problem, options, ledger);
    Attempt found{run.choose_method(problem)};
    if (found.solved()) {
        run.look_at(problem);
        found = find(run);
    }

    Result result{{found.status, found.message.empty() ? run.methods.remark() : std::move(found.message)}};
    if (found.solved() || found.status == Status::tolerance_not_met) {
        result.solution = std::move(found.solution);
        result.error_estimate = found.accuracy.total();
    }
    result.conditioning = found.accuracy.rounding.conditioning();
    result.method = run.methods.names();
    result.work = ledger.work;
    result.checking = ledger.checking;
    result.residuals = std::move(found.residuals);
    result.mesh = run.mesh;
    return result;
}

}  // namespace

Result solve(const Problem& problem, const SolveOptions& options) {
    Ledger ledger;
    const auto counted = options.count_evaluations ? std::make_unique<CountedProblem>(problem, ledger.work) : nullptr;
    const Problem& subject = counted ? *counted : problem;
    return solve_with(subject, options, ledger, [&](Run& run) { return find_solution(run, subject); });
}

Result solve_by_continuation(const Family& family, double from, double to, const SolveOptions& options) {
    if (!std::isfinite(from) || !std::isfinite(to))
        throw InputError("continuation needs finite values to go from and to");
    Ledger ledger;
    const Family member = [&](double value) -> std::unique_ptr<Problem> {
        std::unique_ptr<Problem> problem = family ? family(value) : nullptr;
        if (!problem) throw InputError(fmt::format("the family gives no problem at {:g}", value));
        if (options.count_evaluations) return std::make_unique<CountedProblem>(std::move(problem), ledger.work);
        return problem;
    };
    const std::unique_ptr<Problem> target = member(to);
    return solve_with(*target, options, ledger, [&](Run& run) { return continue_to(run, member, *target, from, to); });
}

}  // namespace bvplab

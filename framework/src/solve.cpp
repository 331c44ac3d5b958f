// The order of a solve. docs/architecture.md follows it through the folders.
#include "posed/solve.hpp"
#include "search/continuation.hpp"
#include "search/recovery.hpp"
#include "search/result.hpp"
#include "transforms/counted.hpp"

#include <cmath>

namespace bvplab {
namespace {

/// Choose the method, look at the equations, and have `find` search for a solution that passes the gate.
template <class Find>
Result solve_with(const Problem& problem, const SolveOptions& options, Ledger& ledger, const Find& find) {
    Run run(problem, options, ledger);
    Attempt found{run.choose_method(problem)};
    if (found.solved()) {
        run.look_at(problem);
        found = find(run);
    }
    return result_of(run, std::move(found));
}

}  // namespace

Result solve(const Problem& problem, const SolveOptions& options) {
    refuse_eigenproblem(problem);
    Ledger ledger;
    if (needs_rewriting(problem)) return solve_as_posed(problem, options, ledger);
    const auto counted = options.count_evaluations ? std::make_unique<CountedProblem>(problem, ledger.work) : nullptr;
    const Problem& subject = counted ? *counted : problem;
    return solve_with(subject, options, ledger, [&](Run& run) { return find_solution(run, subject); });
}

Result solve_by_continuation(const Family& family, double from, double to, const SolveOptions& options) {
    if (!std::isfinite(from) || !std::isfinite(to))
        throw InputError("continuation needs finite values to go from and to");
    Ledger ledger;
    const Family checked = [&](double value) { return member_of(family, value); };
    const Family member = [&](double value) -> std::unique_ptr<Problem> {
        return options.count_evaluations ? std::make_unique<CountedProblem>(checked(value), ledger.work)
                                         : checked(value);
    };
    if (needs_rewriting(*checked(to))) return continue_as_posed(checked, from, to, options, ledger);
    const std::unique_ptr<Problem> target = member(to);
    return solve_with(*target, options, ledger, [&](Run& run) { return continue_to(run, member, *target, from, to); });
}

}  // namespace bvplab

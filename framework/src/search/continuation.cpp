#include "search/continuation.hpp"

#include "search/candidates.hpp"
#include "search/failure.hpp"
#include "search/recovery.hpp"

#include <fmt/format.h>

#include <numbers>

namespace bvplab {
namespace {

/// Of the whole way. By ratios, the first step also no more than doubles the parameter.
constexpr double first_step_by_differences = 0.125;
constexpr double first_step_by_ratios = 0.25;

}  // namespace

void refuse_eigenproblem(const Problem& problem) {
    if (problem.shape().eigenvalue_power > 0)
        throw InputError("this is an eigenproblem: use \"bvplab eigen\", or bvplab::eigenvalues() from C++");
}

std::unique_ptr<Problem> member_of(const Family& family, double value) {
    std::unique_ptr<Problem> problem = family ? family(value) : nullptr;
    if (!problem) throw InputError(fmt::format("the family gives no problem at {:g}", value));
    refuse_eigenproblem(*problem);
    return problem;
}

Attempt continue_to(Run& run, const Family& family, const Problem& target, double from, double to) {
    // Equal ratios suit a parameter that crosses decades, and equal differences one that changes sign.
    const bool by_ratios = (from > 0 && to > 0) || (from < 0 && to < 0);
    const auto value_at = [&](double t) {
        return t == 1 ? to : by_ratios ? from * std::pow(to / from, t) : from + t * (to - from);
    };
    std::unique_ptr<Problem> current;
    const auto problem_at = [&](double t) -> const Problem& {
        run.note([&] { return fmt::format("continuing to {:.6g}", value_at(t)); });
        current = family(value_at(t));
        if (current->state_count() != target.state_count())
            throw InputError("the orders of the functions change along the continuation");
        run.look_at(*current);
        return *current;
    };
    Attempt found = find_solution(run, problem_at(0));
    if (!found.solved()) {
        found.message = fmt::format("at the starting value {:g}, {}", from, found.message);
        if (found.status == Status::tolerance_not_met) found.status = Status::not_converged;
        return found;
    }
    const double first_step = by_ratios
                                  ? std::min(first_step_by_ratios, std::numbers::ln2 / std::abs(std::log(to / from)))
                                  : first_step_by_differences;
    const PathEnd end = follow_path(run, problem_at, std::move(found), {0, 1, first_step, true});
    if (end.reached != 1) {
        const std::string cause =
            end.is_fold ? fmt::format("where the solution{} turns back or blows up. There may be none beyond",
                                      run.has_fixed_mesh() ? " on this mesh" : "")
            : end.obstacle.empty() ? "where the work ran out. Start nearer, or give a guess"
                                   : "since " + end.obstacle;
        return {{end.is_fold ? Status::no_solution : Status::not_converged,
                 fmt::format("continuation from {:g} towards {:g} stopped at {:.6g}, {}", from, to,
                             value_at(end.reached), cause)}};
    }
    found = checked_attempt(run, target, end.last, Footing::patient);
    if (!found.solved()) assign_blame(run, target, found);
    return found;
}

}  // namespace bvplab

#include "drivers/isolation.hpp"
#include "drivers/path.hpp"
#include "drivers/recovery.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

Result conclude(Run& run, const Problem& problem, Attempt found) {
    confirm_isolation(run, problem, found);
    Result result{{found.status, std::move(found.message)}};
    if (found.solved() || found.status == Status::tolerance_not_met) {
        result.solution = std::move(found.solution);
        result.error_estimate = found.estimate;
    }
    if (result.message.empty()) result.message = run.methods.remark();
    const bool blames_problem = found.status == Status::singular || found.status == Status::no_solution;
    if (blames_problem && !(run.options->discretization + run.options->nonlinear + run.options->linear).empty()) {
        result.message += ". The fault may also lie with the methods chosen: try the default ones";
    }
    result.conditioning = found.conditioning;
    result.method = run.methods.names();
    result.work = run.work;
    return result;
}

void require_no_eigenproblem(const Problem& problem) {
    if (problem.shape().eigenvalue_power > 0) {
        throw InputError("this is an eigenproblem: use \"bvplab eigen\", or bvplab::eigenvalues() from C++");
    }
}

}  // namespace

Result solve(const Problem& problem, const SolveOptions& options) {
    require_no_eigenproblem(problem);
    Run run(problem, options);
    Outcome outcome = run.begin(problem);
    return conclude(run, problem, outcome.solved() ? solve_from_any_start(run, problem) : Attempt{std::move(outcome)});
}

Result solve_by_continuation(const std::function<std::unique_ptr<Problem>(double)>& family, double from, double to,
                             const SolveOptions& options) {
    if (!std::isfinite(from) || !std::isfinite(to))
        throw InputError("continuation needs finite values to go from and to");
    const auto member = [&](double value) {
        std::unique_ptr<Problem> problem = family ? family(value) : nullptr;
        if (!problem) throw InputError(fmt::format("the family gives no problem at {:g}", value));
        return problem;
    };
    const std::unique_ptr<Problem> target = member(to);
    std::unique_ptr<Problem> current;
    require_no_eigenproblem(*target);
    Run run(*target, options);
    if (Outcome outcome = run.begin(*target); !outcome.solved()) return conclude(run, *target, {std::move(outcome)});

    // Equal ratios suit a parameter that crosses decades, and equal differences one that changes sign.
    const bool by_ratios = (from > 0 && to > 0) || (from < 0 && to < 0);
    const auto value_at = [&](double t) {
        return t == 1 ? to : by_ratios ? from * std::pow(to / from, t) : from + t * (to - from);
    };
    const auto problem_at = [&](double t) -> const Problem& {
        run.note([&] { return fmt::format("continuing to {:.6g}", value_at(t)); });
        current = member(value_at(t));
        if (current->state_count() != target->state_count())
            throw InputError("the orders of the functions change along the continuation");
        run.look_at(*current);
        return *current;
    };
    Attempt first = solve_from_any_start(run, problem_at(0));
    if (!first.solved()) {
        first.message = fmt::format("at the starting value {:g}, {}", from, first.message);
        if (first.status == Status::tolerance_not_met) first.status = Status::not_converged;
        return conclude(run, *target, std::move(first));
    }
    const double first_step = by_ratios ? std::min(0.25, 0.7 / std::abs(std::log(to / from))) : 0.125;
    PathEnd end = follow_path(run, problem_at, std::move(first), 0, 1, first_step, true);
    if (end.reached == 1)
        return conclude(run, *target, attempt(run, *target, end.last, {options.tolerance, Footing::patient}));
    const std::string message =
        fmt::format("continuation from {:g} towards {:g} stopped at {:.6g}{}", from, to, value_at(end.reached),
                    end.is_fold ? ", where the solution turns back or blows up. There may be none beyond"
                                : ", where the work ran out. Start nearer, or give a guess");
    return conclude(run, *target, {{end.is_fold ? Status::no_solution : Status::not_converged, message}});
}

}  // namespace bvplab

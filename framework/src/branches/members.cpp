#include "branches/members.hpp"

#include "search/candidates.hpp"
#include "search/recovery.hpp"
#include "search/result.hpp"

#include <fmt/format.h>

#include <utility>

namespace bvplab {
namespace {

/// A mesh whose local errors are all below this share of the tolerance is planned anew, unless it is one of the least.
constexpr double wasteful_share = 1e-3;
constexpr std::size_t few_intervals = 16;

CheckedPoint checked_point(const Run& run, Attempt found, double value) {
    StandardSolve standard = standard_solve(found);
    return {{result_of(run, std::move(found)), value}, std::move(standard)};
}

}  // namespace

Member::Member(std::unique_ptr<Problem> problem, Ends ends)
    : problem_(std::move(problem)),
      cut_(has_infinite_end(*problem_) ? std::make_unique<CutProblem>(standard_form_of(*problem_), ends) : nullptr) {}

Members::Members(const Family& family, double from, double to, const SolveOptions& options)
    : family_(&family), from_(from), to_(to), options_(&options), first_(member_of(family, from)) {
    checking_.emplace(standard_form_of(*first_), options, ledger_);
}

std::shared_ptr<const Member> Members::at(double value, Ends ends) const {
    std::unique_ptr<Problem> problem = member_of(*family_, value);
    if (standard_form_of(*problem).quantity_count() != standard_form_of(*first_).quantity_count())
        throw InputError(fmt::format("the orders of the functions change at the value {:g}", value));
    return std::make_shared<Member>(std::move(problem), ends);
}

std::vector<double> Members::anchors_of(const Member& member) const {
    return has_jumps_ ? analyse(member.standard()).breaks : member.standard().shape().interval;
}

CheckedPoint Members::solve_first() {
    CheckedPoint first{{{}, from_}};
    if (needs_rewriting(*first_)) {
        static_cast<Result&>(first.point) = solve_as_posed(*first_, *options_, ledger_, &first.standard);
    } else {
        Attempt found{checking_->choose_method(*first_)};
        if (found.solved()) {
            checking_->look_at(*first_);
            found = find_solution(*checking_, *first_);
        }
        first = checked_point(*checking_, std::move(found), from_);
    }
    if (!first.point.solved()) return first;
    const CutProblem cut(standard_form_of(*first_), {first.standard.mesh[0], first.standard.mesh.nodes().back()});
    tracking_options_ = {.tolerance = options_->tolerance,
                         .intervals = options_->intervals,
                         .discretization = first.point.method.discretization,
                         .max_intervals = options_->max_intervals,
                         .registry = options_->registry,
                         .mesh = options_->mesh,
                         .nodes = options_->nodes};
    if (Outcome outcome = tracking_.emplace(cut, tracking_options_, ledger_).choose_method(cut); !outcome.solved())
        static_cast<Outcome&>(first.point) = std::move(outcome);
    has_jumps_ = !tracking_->has_fixed_mesh() && first.standard.mesh.breaks().size() > cut.shape().interval.size();
    return first;
}

CheckedPoint Members::check(const Member& member, double value, Solution start, const Mesh& mesh, LocalErrors errors) {
    if (needs_rewriting(member.problem())) {
        CheckedPoint checked{{{}, value}};
        static_cast<Result&>(checked.point) = solve_from(posing_of(member), start, &checked.standard);
        return checked;
    }
    Run& run = *checking_;
    run.meter.restart();
    run.look_at(member.problem());
    const bool is_wasteful = mesh.intervals() > few_intervals && errors.ratios.size() == start.mesh().intervals() &&
                             errors.worst() < wasteful_share * options_->tolerance;
    Attempt near = Attempt::from(std::move(start));
    if (is_wasteful) near.errors = std::move(errors);
    const Goal goal{.tolerance = options_->tolerance, .first_mesh = is_wasteful ? Mesh() : mesh};
    return checked_point(run, checked_attempt(run, member.problem(), near, goal), value);
}

void Members::charge(SweepPoint& point) {
    const auto now = std::chrono::steady_clock::now();
    point.seconds = std::chrono::duration<double>(now - std::exchange(since_, now)).count();
    point.work = std::exchange(ledger_.work, {});
    point.checking = std::exchange(ledger_.checking, {});
}

}  // namespace bvplab

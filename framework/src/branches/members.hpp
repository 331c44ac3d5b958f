#pragma once

#include "posed/solve.hpp"
#include "search/continuation.hpp"

#include <bvplab/sweep.hpp>

#include <chrono>

namespace bvplab {

/// One problem of a family, and its standard form between finite ends.
class Member {
public:
    /// `ends` matter only where the problem's are infinite.
    Member(std::unique_ptr<Problem> problem, Ends ends);

    [[nodiscard]] const Problem& problem() const { return *problem_; }
    [[nodiscard]] const Problem& standard() const { return cut_ ? *cut_ : standard_form_of(*problem_); }

private:
    std::unique_ptr<Problem> problem_, cut_;
};

/// A point that has been through the gate, and what a branch needs to go on from it.
struct CheckedPoint {
    SweepPoint point{};
    StandardSolve standard{};
};

/// What all the branches of one sweep share: the family, the methods, and the count of the work.
class Members {
public:
    /// Throws InputError for bad options.
    Members(const Family& family, double from, double to, const SolveOptions& options);

    [[nodiscard]] double from() const { return from_; }
    [[nodiscard]] double to() const { return to_; }
    [[nodiscard]] const Problem& first() const { return *first_; }
    [[nodiscard]] const SolveOptions& options() const { return *options_; }
    [[nodiscard]] Posing posing_of(const Member& member) { return {&member.problem(), options_, &ledger_}; }
    /// For the steps between the points: the user's discretization, with the default solvers. Requires solve_first().
    [[nodiscard]] Run& run() { return *tracking_; }

    [[nodiscard]] std::shared_ptr<const Member> at(double value, Ends ends) const;
    /// The places that a mesh has nodes at, and that may move with the parameter.
    [[nodiscard]] std::vector<double> anchors_of(const Member& member) const;

    [[nodiscard]] CheckedPoint solve_first();
    /// From a solution of the standard form that is nearly right, on `mesh` if that is good enough. With `errors` of an
    /// earlier point on that mesh, it may also get a coarser one.
    [[nodiscard]] CheckedPoint check(const Member& member, double value, Solution start, const Mesh& mesh,
                                     LocalErrors errors);
    /// Puts the work and the time since the last call down to this point.
    void charge(SweepPoint& point);

private:
    const Family* family_;
    double from_, to_;
    const SolveOptions* options_;
    SolveOptions tracking_options_;
    Ledger ledger_;
    std::unique_ptr<Problem> first_;
    std::optional<Run> checking_, tracking_;
    std::chrono::steady_clock::time_point since_ = std::chrono::steady_clock::now();
    bool has_jumps_ = false;
};

}  // namespace bvplab

#pragma once

#include <bvplab/solve.hpp>

#include <optional>

namespace bvplab {

/// The solve at one value of the parameter. The work and the time are those since the point before.
struct SweepPoint : Result {
    double value = 0;
    std::size_t branch = 1;  ///< Counts from 1.
    double seconds = 0;
};

struct Branch {
    enum class End { range, until, closed, stopped };

    /// Where it starts, among Sweep::branch_points. The two ways from there are a branch each.
    std::optional<std::size_t> branch_point{};
    End end = End::stopped;
};

/// Each list is in the order met. It is solved() if every branch was followed to its end and every entry is solved;
/// otherwise it holds what was found, and the message says why there is no more.
struct Sweep : Outcome {
    std::vector<SweepPoint> points{}, folds{}, branch_points{};
    std::vector<Branch> branches{};
};

struct SweepOptions {
    /// SolveOptions::start serves for the first point.
    SolveOptions solve{};
    /// A branch ends where this first becomes positive.
    std::function<double(const SweepPoint&)> until{};
    /// Also follow the branches that cross, both ways, and those that cross them.
    bool switches = false;
    std::size_t max_points = 5000;
    /// Is called after each point. False ends the sweep.
    std::function<bool(const Sweep&)> observer{};
};

/// Solves at `from`, and follows that solution towards `to`, round every fold, until it leaves the range or closes.
/// A fold's or a branch point's value meets the tolerance relative to itself, or to a hundredth of the range if that is
/// larger. The family may throw InputError outside the range.
[[nodiscard]] BVPLAB_API Sweep sweep(const Family& family, double from, double to, const SweepOptions& options = {});

/// Solves at just these values, each from the last that was solved. One that fails is a point too.
[[nodiscard]] BVPLAB_API Sweep sweep(const Family& family, std::span<const double> values,
                                     const SweepOptions& options = {});

struct Solutions : Outcome {
    std::vector<Result> solutions{};
};

/// Looks for every isolated solution. There may be more than it finds.
[[nodiscard]] BVPLAB_API Solutions solve_all(const Problem& problem, const SolveOptions& options = {});

}  // namespace bvplab

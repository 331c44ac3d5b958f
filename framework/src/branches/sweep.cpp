// The order of a sweep.
#include "branches/follower.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

constexpr std::size_t most_branches = 200;

void switch_branches(Members& members, const SweepOptions& options, Findings& findings) {
    for (std::size_t i = 0; i < findings.crossings.size() && !findings.is_over; ++i) {
        const double value = findings.sweep.branch_points[i].value;
        if (!findings.crossings[i])
            findings.fail(Status::not_converged, fmt::format("no direction leaves the branch point at {:.8g}", value));
        if (!findings.crossings[i] || findings.crossings[i]->is_followed) continue;
        if (findings.sweep.branches.size() >= most_branches)
            return findings.fail(Status::not_converged,
                                 fmt::format("the sweep has reached its limit of {} branches", most_branches));
        Follower(members, options, findings).follow_across(i, 1);
        if (findings.sweep.branches.back().end != Branch::End::closed && !findings.is_over)
            Follower(members, options, findings).follow_across(i, -1);
    }
}

/// A start that had to be given up may have led to another solution, so then the way there is followed in steps.
Result solve_after(const Family& family, const SweepPoint* last, double value, SolveOptions options) {
    const std::unique_ptr<Problem> problem = member_of(family, value);
    if (last != nullptr) options.start = &last->solution;
    Result direct = solve(*problem, options);
    if (last == nullptr || problem->shape().linear || (direct.solved() && direct.message.empty()) ||
        direct.status == Status::not_applicable)
        return direct;
    Result led = solve_by_continuation(family, last->value, value, options);
    return std::move(led.solved() ? led : direct);
}

}  // namespace

Sweep sweep(const Family& family, double from, double to, const SweepOptions& options) {
    if (!std::isfinite(from) || !std::isfinite(to) || from == to)
        throw InputError("a sweep needs two different, finite values to go from and to");
    Members members(family, from, to, options.solve);
    CheckedPoint first = members.solve_first();
    if (!first.point.solved())
        return {{first.point.status, fmt::format("at the starting value {:g}, {}", from, first.point.message)}};
    Findings findings;
    try {
        Follower(members, options, findings).follow_from(std::move(first));
        if (options.switches) switch_branches(members, options, findings);
    } catch (const InputError& error) {
        if (findings.sweep.points.empty()) throw;
        findings.fail(Status::not_converged,
                      fmt::format("after the value {:.8g}, {}", findings.sweep.points.back().value, error.what()));
    }
    return std::move(findings.sweep);
}

Sweep sweep(const Family& family, std::span<const double> values, const SweepOptions& options) {
    if (values.empty() || values.size() > options.max_points || !all_finite(values))
        throw InputError(fmt::format("a sweep takes from 1 to {} finite values", options.max_points));
    Findings findings;
    std::vector<SweepPoint>& points = findings.sweep.points;
    Branch& branch = findings.sweep.branches.emplace_back(Branch{.end = Branch::End::range});
    std::optional<std::size_t> last;
    for (const double value : values) {
        const auto start = std::chrono::steady_clock::now();
        points.push_back({solve_after(family, last ? &points[*last] : nullptr, value, options.solve), value});
        SweepPoint& point = points.back();
        point.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        if (point.solved()) last = points.size() - 1;
        if (!point.solved()) findings.fail(point.status, fmt::format("at the value {:g}, {}", value, point.message));
        if (point.solved() && options.until && options.until(point) > 0) {
            branch.end = Branch::End::until;
            break;
        }
        if (!options.observer || options.observer(findings.sweep)) continue;
        branch.end = Branch::End::stopped;
        findings.fail(Status::not_converged, fmt::format("the sweep was interrupted at the value {:g}", value));
        break;
    }
    return std::move(findings.sweep);
}

}  // namespace bvplab

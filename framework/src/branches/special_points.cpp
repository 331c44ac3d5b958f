#include "branches/special_points.hpp"

#include "analysis/poles.hpp"
#include "core/solution_algebra.hpp"
#include "posed/answers.hpp"
#include "posed/far_ends.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// Interpolation may take this share of the tolerance.
constexpr double share_for_window = 0.1;
/// Two branches that are this near count as crossing, whatever the tolerance. So do those that near on a finer mesh.
constexpr double gap_of_crossing = 1e-9;
constexpr double narrowing_by_halving = 0.5;
constexpr int most_windows = 9;
constexpr int most_halvings = 8;
/// The special point must lie within this share of the radius, which is as far as the innermost points.
constexpr double central = 0.2;
/// The parameter turns at a branch point if it does within this share of the radius.
constexpr double same_place = 0.02;
/// A quantity that is below this share of its size at the points before vanishes here, and is measured against that.
constexpr double vanishing_share = 1e-3;
constexpr double share_of_range = 0.01;

/// Narrows the window about its zero while that helps. A smooth branch gains many digits each time, whereas a gap
/// between two branches shows ever more.
std::optional<Window> centred_window(Curve& curve, Special kind, const Arc& arc, const Vector& normal, double centre) {
    const double tolerance = share_for_window * curve.members().options().tolerance;
    const double goal = kind == Special::fold ? tolerance : std::min(tolerance, gap_of_crossing);
    // The cubic puts a fold within a hundredth of the arc, and the rough polynomial's slope has the order 5.
    double radius = arc.length * (kind == Special::fold ? std::clamp(5 * std::pow(goal, 0.2), 0.03, 0.4) : 0.5);
    std::optional<Window> best;
    std::optional<Window> last;
    double least_doubt = infinity;
    for (int round = 0; round < most_windows && least_doubt > goal; ++round) {
        const Window::Path near = [&](double place) { return last ? last->at(place) : arc.at(place); };
        std::optional<Window> window = Window::open(curve, kind, near, normal, centre, radius);
        const std::optional<double> zero = window ? window->zero(kind) : std::nullopt;
        if (!zero && (best || last)) break;
        if (!zero) {
            radius *= window ? 3 : 0.4;
            continue;
        }
        const bool is_central = std::abs(*zero - centre) < central * radius;
        const double doubt = window->doubt(curve);
        if (is_central && best && !(doubt < least_doubt / 2)) break;
        if (is_central) std::tie(best, least_doubt) = std::pair(window, doubt);
        radius *= is_central ? std::clamp(std::pow(goal / doubt, 0.2) / 2, 0.1, 0.4) : 0.8;
        centre = *zero;
        last = std::move(window);
    }
    return best;
}

/// The point of one window, in the user's terms.
struct Reading {
    Reading(Curve& curve, const Window& window, double place) : doubt(window.doubt(curve)) {
        const Vector at = window.at(place);
        value = parameter_of(at);
        member = curve.member_at(value);
        standard = curve.solution(at);
        answer = curve.members().posing_of(*member).map_back(standard);
    }

    double doubt;
    double value = 0;
    std::shared_ptr<const Member> member;
    Solution standard;
    PosedAnswer answer;
};

/// Of the states, the outputs, and then the largest of the unknowns and the parameter.
std::vector<double> relative_gaps(const Curve& curve, const Reading& coarse, const Reading& fine,
                                  const SweepPoint& neighbour) {
    const PosedAnswer nearby{neighbour.solution, neighbour.outputs};
    const std::vector<Gap> usual = gaps_between(nearby, nearby);
    const bool is_standard = &fine.member->standard() == &fine.member->problem();
    const auto relative = [](Gap gap, double size_nearby) {
        return gap.apart > 0 ? gap.apart / (gap.size < vanishing_share * size_nearby ? size_nearby : gap.size) : 0;
    };
    std::vector<double> gaps;
    for (const Gap& gap : gaps_between(coarse.answer, fine.answer, vanishing_share))
        gaps.push_back(relative(gap, is_standard ? curve.scales()[gaps.size()] : usual[gaps.size()].size));
    const double range = std::abs(curve.members().to() - curve.members().from());
    gaps.push_back(std::abs(coarse.value - fine.value) / std::max(std::abs(fine.value), share_of_range * range));
    const std::span<const double> unknowns = fine.answer.solution.unknowns();
    for (std::size_t i = 0; i < unknowns.size(); ++i) {
        const Gap gap{std::abs(unknowns[i] - coarse.answer.solution.unknowns()[i]), std::abs(unknowns[i])};
        gaps.back() = std::max(gaps.back(), relative(gap, curve.scales()[fine.standard.state_count() + i]));
    }
    return gaps;
}

/// The equations are singular here, so of the gate only those checks remain that need no second solve.
Outcome verdict_on(const Posing& posing, const Reading& reading, double error) {
    if (const std::optional<double> pole = crossed_pole(reading.member->standard(), reading.standard))
        return {Status::not_finite, "the solution passes through a zero of a denominator near " +
                                        reading.member->standard().place_name(*pole, 4)};
    if (posing.posed() != nullptr) {
        if (Outcome verdict = posing.posed()->judge(reading.standard); !verdict.solved()) return verdict;
    }
    if (posing.has_fixed_mesh() || error <= posing.options->tolerance) return Outcome::success();
    return {Status::tolerance_not_met, fmt::format("the tolerance {:g} was not met: the accuracy reached is {:.1e}",
                                                   posing.options->tolerance, error)};
}

SweepPoint point_of(Members& members, Reading reading, const Reading& other, const std::vector<double>& errors,
                    const SweepPoint& neighbour) {
    const Posing posing = members.posing_of(*reading.member);
    const std::size_t states = posing.problem->state_count();
    double error = errors.back();
    for (std::size_t i = 0; i + 1 < errors.size(); ++i) {
        if (i < states || reading.answer.outputs[i - states].kind == Output::Kind::algebraic_function) {
            error = std::max(error, errors[i]);
        } else if (errors[i] > posing.options->tolerance && !posing.has_fixed_mesh()) {
            withdraw(reading.answer.outputs[i - states], fmt::format("it reaches only a relative {:.1e}", errors[i]));
        }
    }
    if (has_infinite_end(*posing.problem)) {
        const Mesh& mesh = neighbour.solution.mesh();
        add_tails(posing, {.core = {mesh[0], mesh.nodes().back()}, .nearer = other.answer}, reading.answer);
    }
    SweepPoint point{{verdict_on(posing, reading, error), std::move(reading.answer.solution), error},
                     reading.value,
                     neighbour.branch};
    point.method = neighbour.method;
    point.outputs = std::move(reading.answer.outputs);
    return point;
}

/// Halves the mesh until two agree. Nothing if the branch has a gap that no mesh closes.
std::optional<SweepPoint> confirmed(Curve& first, Window window, double place, const SweepPoint& neighbour) {
    Members& members = first.members();
    const Run& run = members.run();
    const double tolerance = members.options().tolerance;
    const double factor = run.has_fixed_mesh() ? coarser_error_factor(run.traits().order.between_nodes)
                                               : cautious_error_factor(run.traits().order.between_nodes);
    Reading coarse(first, window, place);
    Reading before = coarse;
    std::vector<double> errors(neighbour.solution.state_count() + neighbour.outputs.size() + 1, infinity);
    std::unique_ptr<Curve> curve;
    for (int halving = 0; halving < most_halvings && (curve ? *curve : first).mesh().intervals() <= run.max_intervals;
         ++halving) {
        auto finer = std::make_unique<Curve>((curve ? *curve : first).finer(coarse.value));
        std::optional<Window> next = window.taken_to(*finer, curve ? *curve : first);
        const std::optional<double> zero = next ? next->zero(window.kind) : std::nullopt;
        if (!zero && halving == 0 && !run.has_fixed_mesh()) return std::nullopt;
        if (!zero) break;
        Reading fine(*finer, *next, *zero);
        const bool has_gap = window.kind == Special::branch_point && fine.doubt > gap_of_crossing;
        if (has_gap && fine.doubt > narrowing_by_halving * coarse.doubt &&
            fine.doubt > neighbour.conditioning * 1e3 * epsilon)
            return std::nullopt;
        errors = relative_gaps(*finer, coarse, fine, neighbour);
        for (double& error : errors) error = factor * error + fine.doubt;
        if (run.has_fixed_mesh()) return point_of(members, coarse, fine, errors, neighbour);
        before = std::exchange(coarse, std::move(fine));
        window = std::move(*next);
        curve = std::move(finer);
        if (std::ranges::max(errors) <= tolerance && (!has_gap || halving > 1)) break;
    }
    return point_of(members, coarse, before, errors, neighbour);
}

}  // namespace

Vector Arc::at(double place) const {
    const double t = place / length;
    return first + t * t * (3 - 2 * t) * (last - first) +
           length * t * (1 - t) * ((1 - t) * first_tangent - t * last_tangent);
}

std::optional<Located> locate(Curve& curve, Special kind, const Arc& arc, const Vector& normal, double estimate,
                              const SweepPoint& neighbour) {
    const std::optional<Window> window = centred_window(curve, kind, arc, normal, estimate);
    if (!window) return std::nullopt;
    const double place = window->zero(kind).value_or(window->centre);
    std::optional<SweepPoint> point = confirmed(curve, *window, place, neighbour);
    if (!point) return std::nullopt;
    Located found{kind, place, std::move(*point), window->at(place)};
    if (kind == Special::fold) return found;
    found.is_turning = std::abs(window->zero(Special::fold).value_or(infinity) - place) < same_place * window->radius;
    found.across = curve.across(window->at(place + vanishing_share * window->radius),
                                arc.at(place < arc.length / 2 ? arc.length : 0), normal);
    return found;
}

}  // namespace bvplab

#include "branches/follower.hpp"

#include "accuracy/difference.hpp"
#include "branches/departure.hpp"
#include "branches/sameness.hpp"

#include <fmt/format.h>

#include <numeric>

namespace bvplab {
namespace {

/// The check of a point polishes it, so a step only needs it well enough for its tangent.
constexpr CorrectorGoal stepping{3e-4, 6};
/// A step to the end of the range may be this much longer than planned.
constexpr double last_stretch = 1.2;
/// Beside a special point a solution may be too sensitive to pass the gate. So many in a row may be left out.
constexpr int most_unchecked = 6;
constexpr int most_shortenings = 30;
/// A special point that lies beyond the range by its error, or by this share of the range, counts as within it.
constexpr double least_slack = 1e-12;
/// A quantity is measured against no less than this share of the most that it has reached on the branch.
constexpr double share_of_most = 0.25;
/// And against no less than this share of what its first rate would add across the range.
constexpr double share_of_first_rate = 0.05;

}  // namespace

void Findings::fail(Status status, const std::string& reason) {
    constexpr std::size_t longest_message = 1500;
    if (sweep.solved()) sweep.status = status;
    if (sweep.message.size() < longest_message) sweep.message += (sweep.message.empty() ? "" : "; ") + reason;
}

Follower::Follower(Members& members, const SweepOptions& options, Findings& findings)
    : members_(&members), options_(&options), findings_(&findings) {
    findings.sweep.branches.emplace_back();
}

bool Follower::is_in_range(double value, double slack) const {
    const auto [low, high] = std::minmax({members_->from(), members_->to()});
    slack *= high - low;
    return value >= low - slack && value <= high + slack;
}

void Follower::follow_from(CheckedPoint first) {
    const double value = first.point.value;
    curve_ = std::make_unique<Curve>(*members_, first.standard.mesh, value, first.standard.scales);
    const std::optional<CurvePoint> point = curve_->correct(curve_->vector_of(first.standard.solution, value),
                                                            curve_->parameter_normal(members_->to() - value), stepping);
    add_point(std::move(first.point));
    if (has_ended_) return;
    if (!point) return stop("the equations are singular at its start");
    here_ = *point;
    least_scales_ = curve_->measured(here_.tangent);
    for (double& scale : least_scales_) scale *= share_of_first_rate;
    // A solution of zero has no scale of its own.
    const PerQuantity sizes = curve_->measured(here_.at);
    for (std::size_t i = 0; i < sizes.size(); ++i) {
        if (sizes[i] == 0 && least_scales_[i] > 0) first.standard.scales[i] = 0;
    }
    rescale(first.standard.scales);
    slope_ = parameter_of(here_.tangent) / curve_->parameter_scale();
    follow();
}

void Follower::follow_across(std::size_t branch_point, double way) {
    branch().branch_point = branch_point;
    const Crossing crossing = *findings_->crossings[branch_point];
    last_solved_ = findings_->sweep.branch_points[branch_point];
    curve_ = std::make_unique<Curve>(*members_, crossing.mesh, parameter_of(crossing.at), crossing.scales);
    here_.at = crossing.at;
    Departure departure = depart(*curve_, crossing.at, way * crossing.across);
    if (!departure.point) {
        branch().end = departure.leaves_range ? Branch::End::range : Branch::End::stopped;
        if (!departure.leaves_range) stop(departure.trouble);
        return;
    }
    here_ = std::move(*departure.point);
    least_scales_ = departure.least_scales;
    Landing landing{here_, {.length = first_step, .last_slope = parameter_of(here_.tangent)}};
    CheckedPoint checked = check(landing);
    move_to(std::move(landing), std::move(checked));
    before_.reset();
    bend_ = 0;
    follow();
}

void Follower::follow() {
    while (!has_ended_ && !findings_->is_over) {
        if (advance(length_)) continue;
        length_ /= 2;
        if (length_ < shortest_step) stop(trouble_);
    }
}

void Follower::stop(const std::string& reason) {
    has_ended_ = true;
    findings_->fail(Status::not_converged, fmt::format("branch {} cannot be continued beyond the value {:.8g}: {}",
                                                       findings_->sweep.branches.size(), last_solved_.value, reason));
}

std::optional<Follower::Landing> Follower::step_by(double length, bool may_end) {
    const double rate = parameter_of(here_.tangent);
    const double end =
        rate > 0 ? std::max(members_->from(), members_->to()) : std::min(members_->from(), members_->to());
    const double to_end = (end - parameter_of(here_.at)) / rate;
    const bool ends = may_end && to_end < last_stretch * length;
    if (ends) length = std::max(to_end, shortest_step);
    const Vector normal = curve_->dual(here_.tangent);
    Vector predicted = here_.at + length * here_.tangent;
    const double back = before_ ? normal.dot(here_.at - before_->at) : 0;
    if (before_ && back > length / 4)
        predicted = Arc{before_->at, before_->tangent / normal.dot(before_->tangent), here_.at, here_.tangent, back}.at(
            back + length);
    if (ends) parameter_of(predicted) = end;
    std::optional<CurvePoint> point =
        curve_->correct(predicted, ends ? curve_->parameter_normal(rate) : normal, stepping);
    if (!point) return std::nullopt;
    if (ends) parameter_of(point->at) = end;
    curve_->normalize(*point);
    const double scale = curve_->parameter_scale();
    const Vector chord = point->at - here_.at;
    const BranchStep step{std::max(normal.dot(chord), length / 2),
                          std::acos(std::min(1.0, normal.dot(point->tangent))),
                          curve_->norm(point->at - predicted),
                          point->iterations,
                          slope_,
                          parameter_of(point->tangent) / scale,
                          parameter_of(chord) / scale / curve_->norm(chord)};
    if (is_too_long(step) || !is_in_range(parameter_of(point->at))) return std::nullopt;
    return Landing{std::move(*point), step, ends};
}

bool Follower::is_suspect(const Landing& landing) const {
    const CurvePoint& there = landing.point;
    const double length = landing.step.length;
    const int zeros =
        (there.determinant.sign * here_.determinant.sign < 0 ? 1 : 0) + (passes_fold(landing.step) ? 1 : 0);
    const DeterminantTrend trend{there.logarithm - here_.logarithm, length * here_.logarithm_rate,
                                 length * there.logarithm_rate, zeros, bend_ * length * length};
    return length > shortest_suspect_step && (may_hide_folds(landing.step) || may_hide_zeros(trend));
}

/// A coarse mesh may have singular points of its own.
/// If a finer mesh shows no change of sign, the branch goes on with that.
bool Follower::is_crossing_of_the_mesh(const Landing& landing) {
    const Run& run = members_->run();
    const double value = parameter_of(here_.at);
    if (run.has_fixed_mesh() || 2 * curve_->mesh().intervals() > run.max_intervals) return false;
    const Mesh mesh = finer_mesh(run.methods, curve_->member_at(value)->standard(), curve_->mesh_at(value));
    Curve finer(*members_, mesh, value, curve_->scales());
    const std::optional<CurvePoint> first = finer.found_again(*curve_, here_, stepping);
    const std::optional<CurvePoint> last = finer.found_again(*curve_, landing.point, stepping);
    if (!first || !last || first->determinant.sign != last->determinant.sign) return false;
    take_mesh(mesh);
    return true;
}

CheckedPoint Follower::check(const Landing& landing) {
    const double value = parameter_of(landing.point.at);
    const auto member = curve_->member_at(value);
    const Solution start = curve_->solution(landing.point.at);
    CheckedPoint checked = members_->check(*member, value, start, curve_->mesh_at(value), errors_);
    checked.point.branch = findings_->sweep.branches.size();
    if (!checked.point.solved()) return checked;
    const Problem& problem = member->standard();
    const PerQuantity apart =
        without_derivatives(problem, difference(problem, start, checked.standard.solution).largest);
    if (largest_ratio(apart, larger_of(checked.standard.scales, curve_->scales())) > longest_step / 2)
        static_cast<Outcome&>(checked.point) = {Status::not_converged, "on a finer mesh the solution is another"};
    return checked;
}

/// By false position, with the halving that keeps it from creeping (the Illinois rule).
void Follower::shorten_to_until(Landing& landing, CheckedPoint& checked) {
    std::array<double, 2> lengths{0, landing.step.length};
    std::array<double, 2> values{until(last_solved_), until(checked.point)};
    const double margin = std::clamp(members_->options().tolerance, 1e-9, 1e-4) * (values[1] - values[0]);
    for (int round = 0, last_side = -1; round < most_shortenings && values[0] < 0 && until(checked.point) > 2 * margin;
         ++round) {
        const double length = std::lerp(lengths[0], lengths[1], (margin - values[0]) / (values[1] - values[0]));
        std::optional<Landing> nearer = step_by(length, false);
        CheckedPoint there = nearer ? check(*nearer) : CheckedPoint();
        if (!nearer || !there.point.solved()) return;
        const double value = until(there.point);
        const int side = value > 0 ? 1 : 0;
        lengths.at(side) = length;
        values.at(side) = value;
        if (std::exchange(last_side, side) == side) values.at(1 - side) = std::midpoint(values.at(1 - side), margin);
        if (side == 1) std::tie(landing, checked) = std::pair(std::move(*nearer), std::move(there));
    }
}

/// Nothing if the step has passed something that it should not have.
std::optional<std::vector<Located>> Follower::special_points_before(const Landing& landing) {
    const CurvePoint& there = landing.point;
    const bool crosses = there.determinant.sign * here_.determinant.sign < 0;
    std::vector<Located> found;
    if (!crosses && !passes_fold(landing.step)) return found;
    const Vector normal = curve_->dual(here_.tangent);
    const Arc arc{here_.at, here_.tangent, there.at, there.tangent / normal.dot(there.tangent),
                  normal.dot(there.at - here_.at)};
    const auto add = [&](Special kind, double share) {
        std::optional<Located> point = locate(*curve_, kind, arc, normal, share * arc.length, last_solved_);
        if (!point ||
            !is_in_range(point->point.value,
                         std::min(point->point.error_estimate, members_->options().tolerance) + least_slack) ||
            until(point->point) > 0)
            return false;
        found.push_back(std::move(*point));
        return true;
    };
    trouble_ = "a fold or a branch point there cannot be located";
    if (crosses &&
        !add(Special::branch_point, 1 / (1 + std::exp(there.determinant.logarithm - here_.determinant.logarithm))))
        return std::nullopt;
    if (passes_fold(landing.step) && !(crosses && found[0].is_turning) &&
        !add(Special::fold, turning_share(landing.step)))
        return std::nullopt;
    std::ranges::sort(found, {}, &Located::place);
    return found;
}

bool Follower::advance(double length) {
    trouble_ =
        "the iteration does not converge, however short the step. The solution may blow up, or leave the domain of the "
        "equations";
    std::optional<Landing> landing = step_by(length, true);
    // The branch may turn back just before the end.
    if (!landing && !is_in_range(parameter_of(here_.at) + last_stretch * length * parameter_of(here_.tangent)))
        landing = step_by(length, false);
    if (!landing || is_suspect(*landing)) return false;
    if (landing->point.determinant.sign * here_.determinant.sign < 0 && is_crossing_of_the_mesh(*landing)) return false;
    CheckedPoint checked = check(*landing);
    if (checked.point.solved() && until(checked.point) > 0) shorten_to_until(*landing, checked);
    std::optional<std::vector<Located>> special = special_points_before(*landing);
    if (!special) return false;
    for (Located& found : *special) {
        if (!has_ended_) add_special(std::move(found));
    }
    if (!has_ended_) move_to(std::move(*landing), std::move(checked));
    return true;
}

void Follower::add_special(Located found) {
    const bool is_fold = found.kind == Special::fold;
    std::vector<SweepPoint>& known = is_fold ? findings_->sweep.folds : findings_->sweep.branch_points;
    const auto same = std::ranges::find_if(
        known, [&](const SweepPoint& other) { return is_same_point(found.point, other, last_solved_, *members_); });
    const auto index = static_cast<std::size_t>(same - known.begin());
    if (same == known.end()) {
        members_->charge(found.point);
        found.point.branch = findings_->sweep.branches.size();
        if (!found.point.solved())
            findings_->fail(found.point.status,
                            fmt::format("at the {} near {:.8g}, {}", is_fold ? "fold" : "branch point",
                                        found.point.value, found.point.message));
        known.push_back(std::move(found.point));
        if (is_fold) return;
        findings_->crossings.emplace_back();
        if (found.across)
            findings_->crossings.back() = {curve_->mesh_at(parameter_of(found.at)), curve_->scales(), found.at,
                                           *found.across};
    } else if (!is_fold && branch().branch_point == index) {
        has_ended_ = true;
        branch().end = Branch::End::closed;
    } else if (auto* crossing = is_fold ? nullptr : &findings_->crossings[index]; crossing != nullptr && *crossing) {
        (*crossing)->is_followed = true;
    }
}

void Follower::add_point(SweepPoint point) {
    Sweep& sweep = findings_->sweep;
    members_->charge(point);
    last_solved_ = point;
    if (until(point) > 0) {
        has_ended_ = true;
        branch().end = Branch::End::until;
    }
    sweep.points.push_back(std::move(point));
    const bool is_stopped = options_->observer && !options_->observer(sweep);
    if (!is_stopped && sweep.points.size() < options_->max_points) return;
    findings_->is_over = true;
    findings_->fail(Status::not_converged,
                    is_stopped ? fmt::format("the sweep was interrupted at the value {:.8g}", last_solved_.value)
                               : fmt::format("the sweep has reached its limit of {} points, at the value {:.8g}",
                                             options_->max_points, last_solved_.value));
}

void Follower::move_to(Landing landing, CheckedPoint checked) {
    const bool is_smooth = landing.point.determinant.sign == here_.determinant.sign && !passes_fold(landing.step) &&
                           landing.step.length > shortest_suspect_step;
    bend_ = is_smooth ? (landing.point.logarithm_rate - here_.logarithm_rate) / landing.step.length : 0;
    before_ = std::exchange(here_, std::move(landing.point));
    slope_ = landing.step.last_slope;
    length_ = next_length(landing.step);
    if (!checked.point.solved()) {
        if (landing.is_at_end || ++unchecked_ > most_unchecked)
            stop(fmt::format("at {:.8g}, {}", checked.point.value, checked.point.message));
        return;
    }
    unchecked_ = 0;
    add_point(std::move(checked.point));
    if (landing.is_at_end && !has_ended_) {
        has_ended_ = true;
        branch().end = Branch::End::range;
    }
    if (has_ended_) return;
    errors_ = std::move(checked.standard.errors);
    if (!std::ranges::equal(checked.standard.mesh.nodes(), curve_->mesh_at(parameter_of(here_.at)).nodes()))
        take_mesh(checked.standard.mesh);
    rescale(checked.standard.scales);
}

void Follower::take_mesh(const Mesh& mesh) {
    auto curve = std::make_unique<Curve>(*members_, mesh, parameter_of(here_.at), curve_->scales());
    std::optional<CurvePoint> point = curve->found_again(*curve_, here_, stepping);
    if (!point) return;
    here_ = std::move(*point);
    curve->normalize(here_);
    if (before_) before_ = curve->carried(*curve_, *before_);
    curve_ = std::move(curve);
}

void Follower::rescale(const PerQuantity& sizes) {
    for (std::size_t i = 0; i < sizes.size(); ++i)
        least_scales_[i] = std::max(least_scales_[i], share_of_most * sizes[i]);
    const double rate = parameter_of(here_.tangent) / curve_->parameter_scale();
    curve_->rescale(larger_of(sizes, least_scales_), parameter_of(here_.at));
    curve_->normalize(here_);
    if (rate != 0) slope_ *= std::abs(parameter_of(here_.tangent) / curve_->parameter_scale() / rate);
}

}  // namespace bvplab

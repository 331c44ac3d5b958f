#include "branches/curve.hpp"

#include "branches/step_control.hpp"
#include "core/solution_algebra.hpp"
#include "posed/extension.hpp"
#include "posed/reach.hpp"

namespace bvplab {
namespace {

/// The square and the cube root of the rounding unit balance it against the error of a difference.
constexpr double forward_step = 2e-8;
constexpr double central_step = 5e-6;
/// Far below any step, and far above the errors of a Jacobian that comes from differences.
constexpr double rate_step = 1e-5;
/// A difference near a parameter of 0 goes by this share of its scale.
constexpr double least_share_of_scale = 0.01;
/// Newton's method gains digits or fails. But below the second, corrections that no longer fall are rounding.
constexpr double least_contraction = 0.7;
constexpr double near_rounding = 1e-7;

std::span<double> entries(Vector& v) { return {v.data(), static_cast<std::size_t>(v.size() - 1)}; }
std::span<const double> entries(const Vector& v) { return {v.data(), static_cast<std::size_t>(v.size() - 1)}; }

/// Each piece between anchors is stretched evenly.
Mesh moved(const Mesh& mesh, std::span<const double> from, std::span<const double> to) {
    if (from.size() != to.size()) throw InputError("the number of breakpoints changes with the parameter");
    if (std::ranges::equal(from, to)) return mesh;
    const auto image = [&](double x) {
        const auto i = static_cast<std::size_t>(std::upper_bound(from.begin() + 1, from.end() - 1, x) - from.begin());
        return std::lerp(to[i - 1], to[i], (x - from[i - 1]) / (from[i] - from[i - 1]));
    };
    std::vector<double> nodes;
    for (const double x : mesh.nodes()) nodes.push_back(image(x));
    std::vector<double> breaks;
    for (const std::size_t node : mesh.breaks()) breaks.push_back(nodes[node]);
    return Mesh(std::move(nodes), breaks);
}

}  // namespace

Curve::Curve(Members& members, Mesh mesh, double value, PerQuantity scales)
    : members_(&members), mesh_(std::move(mesh)), scales_(scales) {
    const auto first = members.at(value, {mesh_[0], mesh_.nodes().back()});
    anchors_ = members.anchors_of(*first);
    members.run().look_at(first->standard());
    if (Outcome outcome = members.run().methods.choose_solvers(member(value).equations.system()); !outcome.solved())
        throw InputError(outcome.message);
    rescale(std::move(scales), value);
}

void Curve::rescale(PerQuantity scales, double value) {
    scales_ = std::move(scales);
    parameter_scale_ = bvplab::parameter_scale(members_->from(), members_->to(), value);
    const Equations& equations = (last_ ? *last_ : member(value)).equations;
    weights_.setZero(static_cast<Eigen::Index>(equations.size()) + 1);
    PerQuantity counts(scales_.size());
    equations.for_each_column([&](std::size_t /*entry*/, std::size_t quantity) { ++counts[quantity]; });
    const auto present = static_cast<double>(counts.size() - std::count(counts.begin(), counts.end(), 0.0));
    equations.for_each_column([&](std::size_t entry, std::size_t quantity) {
        entries(weights_)[entry] = 1 / (present * counts[quantity] * scales_[quantity] * scales_[quantity]);
    });
    parameter_of(weights_) = 1 / (parameter_scale_ * parameter_scale_);
}

std::unique_ptr<Curve::Discretized> Curve::discretize(double value) const {
    std::shared_ptr<const Member> made = members_->at(value, {mesh_[0], mesh_.nodes().back()});
    Run& run = members_->run();
    const Mesh mesh = moved(mesh_, anchors_, members_->anchors_of(*made));
    const Problem& problem = made->standard();
    return std::unique_ptr<Discretized>(  // NOLINT(modernize-make-unique): that cannot take braces
        new Discretized{value, std::move(made), {run, run.methods.discretization(), problem, mesh, scales_, 0}});
}

Curve::Discretized& Curve::member(double value) {
    if (!last_ || last_->value != value) last_ = discretize(value);
    return *last_;
}

Vector Curve::parameter_normal(double sign) const {
    return Vector::Unit(weights_.size(), weights_.size() - 1) * std::copysign(1 / parameter_scale_, sign);
}

PerQuantity Curve::measured(const Vector& v) { return last_->equations.measured(entries(v)); }

bool Curve::linearize(const Vector& v, bool is_precise, Vector& r, Vector& slope) {
    const double value = parameter_of(v);
    const double inward = (members_->from() + members_->to()) / 2 - value;
    const double size = std::max(std::abs(value), least_share_of_scale * parameter_scale_);
    const double ahead = value + std::copysign((is_precise ? central_step : forward_step) * size, inward);
    const double behind = is_precise ? value - (ahead - value) : value;
    Vector difference = Vector::Zero(v.size());
    r.setZero(v.size());
    slope.setZero(v.size());
    if (!discretize(ahead)->equations.residual(entries(v), entries(difference))) return false;
    if (is_precise && !discretize(behind)->equations.residual(entries(v), entries(slope))) return false;
    Equations& equations = member(value).equations;
    if (!equations.linearize(entries(v), entries(r)).solved()) return false;
    difference = (difference - (is_precise ? slope : r)) / (ahead - behind);
    parameter_of(slope) = -1;
    return equations.solve(entries(difference), entries(slope)).solved();
}

void Curve::normalize(CurvePoint& point) const {
    const double length = norm(point.tangent);
    point.tangent /= length;
    point.logarithm_rate /= length;
    point.determinant = point.determinant.times(length);
}

void Curve::add_determinant(CurvePoint& point, const Vector& at, double border, bool needs_rate) {
    const Determinant own = determinant_of(last_->equations.system());
    point.determinant = own.times(border);
    point.logarithm = own.logarithm;
    if (!needs_rate) return;
    const double inward = ((members_->from() + members_->to()) / 2 - parameter_of(at)) * parameter_of(point.tangent);
    const double step = std::copysign(rate_step, inward) / norm(point.tangent);
    const Vector beside = at + step * point.tangent;
    const auto there = discretize(parameter_of(beside));
    Vector r(at.size());
    there->equations.system().linearize(entries(beside), entries(r));
    point.logarithm_rate = (determinant_of(there->equations.system()).logarithm - own.logarithm) / step;
}

/// All solutions of J du + F' dp = -r are -J^-1 r - slope dp, and the plane picks one.
std::optional<CurvePoint> Curve::correct(Vector start, const Vector& normal, const CorrectorGoal& goal) try {
    CurvePoint point{std::move(start)};
    Vector r;
    Vector step = Vector::Zero(point.at.size());
    for (double last_size = infinity; point.iterations++ < goal.most_iterations;) {
        if (!linearize(point.at, goal.is_precise, r, point.tangent)) break;
        Equations& equations = last_->equations;
        parameter_of(step) = 0;
        if (!equations.solve(entries(r), entries(step)).solved()) break;
        const double border = normal.dot(point.tangent);
        point.tangent /= border;
        step -= normal.dot(step) * point.tangent;
        point.at -= step;
        const double size =
            std::max(largest_ratio(measured(step), scales_), std::abs(parameter_of(step)) / parameter_scale_);
        const bool stalls = !(size < least_contraction * last_size);
        if (size <= goal.tolerance || (stalls && size < near_rounding)) {
            if (goal.needs_determinant) add_determinant(point, point.at + step, border, !goal.is_precise);
            return point;
        }
        if (stalls) break;
        last_size = size;
    }
    return std::nullopt;
} catch (const InputError&) {
    return std::nullopt;  // The iteration has left the values that the family takes
}

/// Inverse iteration with the Jacobian at `far` in place of a mass matrix, which keeps it free of units.
std::optional<Vector> Curve::across(const Vector& near, const Vector& far, const Vector& normal) {
    constexpr double difference_step = 1e-6;
    constexpr int iterations = 4;
    constexpr double leakage = 1e-8;
    Vector r;
    Vector tangent;
    if (!linearize(near, true, r, tangent)) return std::nullopt;
    tangent /= normal.dot(tangent);
    const auto regular = discretize(parameter_of(far));
    Vector direction = Vector::Zero(near.size());
    for (Eigen::Index i = 0; i + 1 < direction.size(); ++i)
        direction[i] = weights_[i] > 0 ? (scattered(static_cast<std::uint64_t>(i)) - 0.4) / std::sqrt(weights_[i]) : 0;
    Vector image = Vector::Zero(near.size());
    for (int iteration = 0; iteration < iterations; ++iteration) {
        const Vector ahead = far + difference_step / norm(direction) * direction;
        const Vector behind = 2 * far - ahead;
        if (!regular->equations.residual(entries(ahead), entries(image)) ||
            !regular->equations.residual(entries(behind), entries(r)))
            return std::nullopt;
        image -= r;
        parameter_of(direction) = 0;
        if (!last_->equations.solve(entries(image), entries(direction)).solved()) return std::nullopt;
        direction -= normal.dot(direction) * tangent;
    }
    // A function that takes no part must stay exactly as it is, since it may be zero, and then has no scale.
    const PerQuantity parts = measured(direction);
    const double largest = largest_ratio(parts, scales_);
    for (std::size_t i = 0; i < entries(direction).size(); ++i) {
        const std::size_t quantity = std::min(last_->equations.system().quantity(i), parts.size() - 1);
        if (parts[quantity] < leakage * largest * scales_[quantity]) entries(direction)[i] = 0;
    }
    direction -= dual(tangent).dot(direction) / dual(tangent).dot(tangent) * tangent;
    return direction / norm(direction);
}

Solution Curve::solution(const Vector& v) { return member(parameter_of(v)).equations.system().solution(entries(v)); }

Vector Curve::vector_of(const Solution& solution, double value) {
    Vector v = Vector::Constant(weights_.size(), value);
    member(value).equations.system().start(solution, entries(v));
    return v;
}

Vector Curve::taken_from(Curve& other, const Vector& v) {
    const double value = parameter_of(v);
    const Solution there = other.solution(v);
    const Problem& whole = standard_form_of(member(value).member->problem());
    const Mesh& mesh = member(value).equations.mesh();
    if (!has_infinite_end(whole)) return vector_of(there, value);
    return vector_of(extended(whole, there, degrees_by_conditions(whole), {mesh[0], mesh.nodes().back()}), value);
}

CurvePoint Curve::carried(Curve& other, const CurvePoint& point) {
    const Vector ahead = taken_from(other, point.at + central_step * point.tangent);
    CurvePoint own{taken_from(other, point.at)};
    own.tangent = (ahead - own.at) / norm(ahead - own.at);
    return own;
}

std::optional<CurvePoint> Curve::found_again(Curve& other, const CurvePoint& point, const CorrectorGoal& goal) {
    const CurvePoint start = carried(other, point);
    return correct(start.at, dual(start.tangent), goal);
}

Curve Curve::finer(double value) {
    const Discretized& here = member(value);
    Mesh mesh = finer_mesh(members_->run().methods, here.equations.problem(), here.equations.mesh());
    if (const Problem& whole = standard_form_of(here.member->problem()); has_infinite_end(whole))
        mesh = extended_mesh(whole, mesh, moved_out(whole, {mesh[0], mesh.nodes().back()}, 2));
    return {*members_, std::move(mesh), value, scales_};
}

}  // namespace bvplab

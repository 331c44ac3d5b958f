#include "meshing/mesh_planner.hpp"

#include "analysis/smooth_ends.hpp"

#include <fmt/format.h>

#include <utility>

namespace bvplab {
namespace {

/// Of the target. Lower costs intervals, and higher costs further meshes.
constexpr double aim = 0.2;
/// One vector of intervals for the kernels. A method that may alias gets a prime number, which no period divides.
constexpr std::size_t first_intervals = 8;
constexpr std::size_t first_intervals_against_aliasing = 17;
constexpr double jitter = 0.1;
/// The errors of a neighbouring problem are a fair guide, but not one to coarsen much by.
constexpr double least_factor_from_neighbour = 0.7;
/// A guess may be wild, and the oscillations along it no more than an artefact of that.
constexpr double most_intervals_for_a_guess = 2000;
/// A stubborn error is taken to fall with this power of the width, or the method's if that is less.
constexpr double stubborn_power = 2;
/// The solution need not hold the power that the equations allow for, so one cut goes no deeper than this.
constexpr double deepest_cut = 1e-12;
/// Below this Layers::stiffness, a layer adds too few intervals to be worth a doubt.
constexpr double costly_stiffness = 60;
/// What an end may hide, as a share of the error allowed. No estimate sees it.
constexpr double hidden_share = 0.3;

bool is_inside(const Problem& problem, const Feature& feature) {
    return feature.x > problem.left() && feature.x < problem.right();
}

}  // namespace

std::vector<double> growth_factors(const LocalErrors& errors, const MeshChange& change) {
    std::vector<double> factors(errors.ratios.size());
    const auto usual = static_cast<float>(1.0 / errors.power);
    const auto stubborn = change.is_stubborn ? std::max(usual, static_cast<float>(1 / stubborn_power)) : usual;
    for (std::size_t i = 0; i < factors.size(); ++i) {
        const auto excess = static_cast<float>(
            std::clamp(errors.ratios[i] / (aim * change.target), 1 / largest_error_ratio, largest_error_ratio));
        const float factor = std::pow(excess, errors.ratios[i] > change.target ? stubborn : usual);
        factors[i] = std::clamp<double>(factor, change.least, change.most);
    }
    return factors;
}

double width_at_singular_point(double width, double ratio, double power, double target) {
    return width * std::clamp(std::pow(aim * target / ratio, 1 / power), deepest_cut, 1.0);
}

MeshPlanner::MeshPlanner(const Run& run, double tolerance, std::size_t max_intervals)
    : run_(&run), tolerance_(tolerance), max_intervals_(max_intervals) {}

Outcome MeshPlanner::check(const Problem& problem) const {
    if (!run_->traits().refines_as_a_whole) return Outcome::success();
    for (const Feature& feature : run_->analysis.features) {
        const bool is_lost = feature.width > 0
                                 ? feature.width * static_cast<double>(max_intervals_) < length_of(problem)
                                 : !std::ranges::binary_search(problem.shape().interval, feature.x);
        if (!is_lost || !is_inside(problem, feature)) continue;
        return {Status::not_applicable, fmt::format("{} needs {}, which would step over the jump or narrow term at {}",
                                                    run_->methods.names().discretization,
                                                    run_->traits().has_own_nodes ? "its own nodes" : "equal intervals",
                                                    problem.place_name(feature.x, 6))};
    }
    return Outcome::success();
}

void MeshPlanner::look_along(const Problem& problem, const Solution& guess, const Mesh& mesh) {
    const int order = run_->traits().estimated_order;
    const Resolution resolution(order, tolerance_);
    Layers layers = find_layers(problem, run_->analysis, guess, mesh);
    if (std::exchange(may_presume_, false) && layers.stiffness > costly_stiffness)
        smooth_ends_ = ends_that_look_smooth(problem);
    for (Layers::AtEnd& layer : layers.at_ends) {
        if (std::count(smooth_ends_.begin(), smooth_ends_.end(), layer.x) > 0) layer.rate = 0;
    }
    limits_.clear();
    limit_for_oscillations(layers, resolution, length_of(problem), limits_);
    if (intervals_for(limits_) > most_oscillating_intervals_) limits_.clear();
    limit_for_layers(layers, resolution, length_of(problem), limits_);
    limit_for_narrow_terms(run_->analysis.features, order, limits_);
    if (problem.shape().linear || guess.mesh().intervals() <= 1) return;
    const std::vector<Feature> moving = problem.features_along(guess);
    limit_for_narrow_terms(moving, order, limits_);
    limit_for_bands(moving, order, length_of(problem), limits_);
}

bool MeshPlanner::doubt_smooth_ends(const Problem& problem, const Solution& solution, const PerQuantity& allowed,
                                    double worst) {
    const auto doubted = std::remove_if(smooth_ends_.begin(), smooth_ends_.end(), [&](double x) {
        return hidden_layer_ratio(problem, solution, x, run_->traits().gap_at_nodes(), allowed) >
               hidden_share * std::max(1.0, worst);
    });
    const bool has_doubt = doubted != smooth_ends_.end();
    smooth_ends_.erase(doubted, smooth_ends_.end());
    return has_doubt;
}

void MeshPlanner::add_limits(std::span<const WidthLimit> limits) {
    limits_.insert(limits_.end(), limits.begin(), limits.end());
}

bool MeshPlanner::is_adequate(const Mesh& mesh) const {
    return run_->traits().refines_as_a_whole || respects(mesh, limits_);
}

Mesh MeshPlanner::from_factors(const Problem& problem, const Mesh& old, std::span<const double> factors,
                               std::span<const WidthLimit> limits) const {
    if (!run_->traits().refines_as_a_whole)
        return design_mesh(old, factors, limits, run_->analysis.breaks, max_intervals_);
    double intervals = static_cast<double>(old.intervals()) * std::ranges::max(factors);
    for (const Feature& feature : run_->analysis.features) {
        if (feature.width > 0 && is_inside(problem, feature))
            intervals = std::max(intervals, length_of(problem) / feature.width);
    }
    const std::size_t wanted = std::max(first_intervals, std::min(static_cast<std::size_t>(intervals), max_intervals_));
    // A degree holds for each piece between breakpoints.
    const std::size_t pieces = run_->traits().is_exponential ? problem.shape().interval.size() - 1 : 1;
    return regular_mesh(run_->methods, problem, (wanted + pieces - 1) / pieces);
}

Mesh MeshPlanner::fitted(const Problem& problem, const Mesh& mesh, std::span<const WidthLimit> limits) const {
    return from_factors(problem, mesh, std::vector<double>(mesh.intervals(), 1), limits);
}

Mesh MeshPlanner::first(const Problem& problem, const Solution& guess, const LocalErrors& errors,
                        std::size_t least_intervals) {
    const bool may_alias = run_->traits().may_alias();
    const std::size_t intervals = std::min(
        std::max(least_intervals, may_alias ? first_intervals_against_aliasing : first_intervals), max_intervals_);
    const bool follows_errors = !errors.ratios.empty() && errors.ratios.size() == guess.mesh().intervals();
    const bool follows_guess = guess.mesh().intervals() > 1;
    Mesh mesh = follows_guess || follows_errors ? guess.mesh() : Mesh::uniform(problem, intervals);
    std::vector<double> factors;
    if (follows_errors) factors = growth_factors(errors, {tolerance_, least_factor_from_neighbour});
    for (std::size_t i = 0; follows_guess && !follows_errors && i < mesh.intervals(); ++i)
        factors.push_back(std::max(1.0, static_cast<double>(intervals) * mesh.width(i) / length_of(problem)));

    // The layers are looked for at the nodes and the breaks, so those must be in place first.
    if ((follows_guess && !follows_errors) || run_->analysis.breaks.size() != mesh.breaks().size()) {
        factors.resize(mesh.intervals(), 1);
        mesh = from_factors(problem, mesh, factors, {});
        factors.clear();
    }
    most_oscillating_intervals_ = problem.shape().linear ? infinity : most_intervals_for_a_guess;
    look_along(problem, guess, mesh);
    most_oscillating_intervals_ = infinity;
    for (std::size_t i = factors.size(); may_alias && i < mesh.intervals(); ++i)
        factors.push_back(1 + jitter * scattered(i));
    if (limits_.empty() && factors.empty()) return mesh;
    factors.resize(mesh.intervals(), 1);
    return from_factors(problem, mesh, factors, limits_);
}

Mesh MeshPlanner::next(const Problem& problem, const Mesh& mesh, const LocalErrors& errors,
                       const MeshChange& change) const {
    if (run_->traits().is_exponential)
        return from_factors(problem, mesh, std::vector<double>(mesh.intervals(), 2), limits_);
    if (errors.rough.empty()) return from_factors(problem, mesh, growth_factors(errors, change), limits_);
    std::vector<WidthLimit> limits = limits_;
    for (const auto& [interval, x, power] : errors.rough) {
        // With no power known the solution may well be smooth there, until its error proves stubborn.
        if (power == 1 && !change.is_stubborn) continue;
        const double width =
            width_at_singular_point(mesh.width(interval), errors.ratios[interval], power, change.target);
        limits.push_back(limit_at(x, std::max(width, narrowest_width(x, length_of(problem)))));
    }
    return from_factors(problem, mesh, growth_factors(errors, change), limits);
}

}  // namespace bvplab

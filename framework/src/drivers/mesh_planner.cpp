#include "drivers/mesh_planner.hpp"

#include "core/numbers.hpp"

#include <fmt/format.h>

#include <utility>

namespace bvplab {
namespace {

/// Of the error allowed. Lower costs intervals, and higher costs further meshes.
constexpr double aim = 0.2;

std::vector<double> factors_for(const LocalErrors& errors, double target, MeshPlanner::Change change) {
    std::vector<double> factors(errors.ratios.size());
    const auto exponent = static_cast<float>(1.0 / errors.power);
    for (std::size_t i = 0; i < factors.size(); ++i) {
        const auto excess = static_cast<float>(std::clamp(errors.ratios[i] / (aim * target), 1e-30, 1e30));
        factors[i] = std::clamp<double>(std::pow(excess, exponent), change.least, change.most);
    }
    return factors;
}

/// The local errors show one jump, but not a band between two that no point falls into.
std::vector<Feature> with_bands(std::vector<Feature> features, double length) {
    std::vector<double> jumps;
    for (const Feature& feature : features) {
        if (feature.width == 0) jumps.push_back(feature.x);
    }
    std::ranges::sort(jumps);
    for (std::size_t i = 1; i < jumps.size(); ++i) {
        const double gap = jumps[i] - jumps[i - 1];
        if (gap < 1e-8 * length || gap > length / 16) continue;
        for (const double edge : {jumps[i - 1], jumps[i]}) features.push_back({edge, gap / 50});
    }
    return features;
}

}  // namespace

MeshPlanner::MeshPlanner(const Run& run, const Problem& problem, double tolerance)
    : run_(&run),
      problem_(&problem),
      tolerance_(tolerance),
      power_(std::max(
          1, run.order.between_nodes - (run.methods.companion() != nullptr && run.order.between_nodes > 5 ? 2 : 0))),
      breaks_(breaks_of(problem, run.features)) {}

Outcome MeshPlanner::check() const {
    if (!run_->methods.discretization().needs_uniform_mesh()) return Outcome::success();
    for (const Feature& feature : run_->features) {
        if (feature.x <= problem_->left() || feature.x >= problem_->right()) continue;
        const bool is_lost = feature.width > 0 ? feature.width * static_cast<double>(run_->max_intervals) <
                                                     problem_->right() - problem_->left()
                                               : breaks_ != problem_->shape().interval;
        if (!is_lost) continue;
        return {Status::not_applicable,
                fmt::format("{} needs equal intervals, which would step over the jump or narrow term at {} = {:.6g}",
                            run_->methods.names().discretization, problem_->shape().variable, feature.x)};
    }
    return Outcome::success();
}

void MeshPlanner::look_along(const Solution& guess, const Mesh& mesh) {
    has_looked_ = true;
    limits_ = survey(*problem_, guess, mesh, power_, tolerance_).limits;
    const auto resolve = [&](const std::vector<Feature>& features) {
        for (const Feature& feature : features) {
            if (feature.width > 0) limit_around(feature.x, feature.width * (power_ < 4 ? 0.5 : 1), limits_);
        }
    };
    resolve(run_->features);
    if (run_->subject != nullptr && !problem_->shape().linear && guess.mesh().intervals() > 1)
        resolve(with_bands(run_->subject->features_along(guess), problem_->right() - problem_->left()));
}

Mesh MeshPlanner::from_factors(const Mesh& old, std::span<const double> factors) const {
    if (!run_->methods.discretization().needs_uniform_mesh())
        return design_mesh(old, factors, limits_, breaks_, run_->max_intervals);
    const double length = problem_->right() - problem_->left();
    double intervals = static_cast<double>(old.intervals()) * std::ranges::max(factors);
    for (const Feature& feature : run_->features) {
        if (feature.width > 0 && feature.x > problem_->left() && feature.x < problem_->right())
            intervals = std::max(intervals, length / feature.width);
    }
    return Mesh::uniform(*problem_, std::clamp<std::size_t>(static_cast<std::size_t>(intervals), 8,
                                                            std::max<std::size_t>(8, run_->max_intervals)));
}

Mesh MeshPlanner::first(const Solution& guess, const LocalErrors& errors, std::size_t least_intervals) {
    const bool has_few_points = power_ < 4 || run_->methods.companion() == nullptr;
    const bool follows_errors = !errors.ratios.empty() && errors.ratios.size() == guess.mesh().intervals();
    const std::size_t intervals =
        std::min(std::max<std::size_t>(least_intervals, has_few_points ? 17 : 8), run_->max_intervals);
    Mesh mesh = follows_errors ? guess.mesh() : Mesh::uniform(*problem_, intervals);
    std::vector<double> factors = follows_errors ? factors_for(errors, tolerance_, {0.7, 12}) : std::vector<double>();
    const bool follows_guess = !follows_errors && guess.mesh().intervals() > 1;
    if (follows_guess) {
        mesh = guess.mesh();
        for (std::size_t i = 0; i < mesh.intervals(); ++i) {
            factors.push_back(
                std::max(1.0, static_cast<double>(intervals) * mesh.width(i) / (problem_->right() - problem_->left())));
        }
    }
    if (follows_guess || breaks_.size() != mesh.breaks().size()) {
        factors.resize(mesh.intervals(), 1);
        mesh = from_factors(mesh, factors);
        factors.clear();
    }
    look_along(guess, mesh);
    // Equal intervals and their halves could all meet a periodic term at the same phase.
    for (std::size_t i = factors.size(); has_few_points && i < mesh.intervals(); ++i)
        factors.push_back(1 + 0.1 * scattered(i));
    if (limits_.empty() && factors.empty()) return mesh;
    factors.resize(mesh.intervals(), 1);
    return from_factors(mesh, factors);
}

bool MeshPlanner::is_adequate(const Solution& solution) {
    if (problem_->shape().linear || run_->methods.discretization().needs_uniform_mesh()) return true;
    look_along(solution, solution.mesh());
    surveyed_ = solution.series(0, 0).data();
    return respects(solution.mesh(), limits_);
}

Mesh MeshPlanner::next(const Solution& solution, const LocalErrors& errors, double target, Change change) {
    const bool is_surveyed = std::exchange(surveyed_, nullptr) == solution.series(0, 0).data();
    if (problem_->shape().linear ? !has_looked_ : !is_surveyed) look_along(solution, solution.mesh());
    return from_factors(solution.mesh(), factors_for(errors, target, change));
}

}  // namespace bvplab

// An eigenproblem in the refinement loop, and on a fixed mesh.
#include "accuracy/estimate.hpp"
#include "analysis/conditions.hpp"
#include "analysis/local_modes.hpp"
#include "checks/spectrum.hpp"
#include "core/solution_algebra.hpp"
#include "eigen/eigenfunctions.hpp"
#include "eigen/guide.hpp"
#include "eigen/sweep.hpp"
#include "meshing/mesh_planner.hpp"
#include "meshing/refinement.hpp"
#include "transforms/fixed_eigenvalue.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

namespace bvplab {
namespace {

/// The Arnoldi iteration gives eigenfunctions to about this relative error.
constexpr double eigenfunction_floor = 1e-12;
/// The first mesh: some intervals for any problem, and more per half wave of the highest eigenfunction.
constexpr double first_intervals = 10;
constexpr double per_wave_at_high_order = 1.2;
constexpr double per_wave_at_low_order = 6;
/// Lower eigenvalues are looked for on at most this many intervals, and down to this many steps.
constexpr std::size_t scouting_intervals = 1000;
constexpr int most_descents = 20;
/// Two searches find the same eigenvalue to this relative accuracy.
constexpr double same_eigenvalue = 1e-6;
/// The thinnest state bound to a point that is looked for, as a share of the length or of the place.
constexpr double thinnest_state = 1e-9;
/// Wells are looked for at this many points, and resolved so far that their states show.
constexpr std::size_t well_samples = 900;
constexpr double well_tolerance = 1e-3;
constexpr int well_order = 6;
/// Above this error the mesh may be to blame for complex eigenvalues.
constexpr double trusted_error = 1e-2;
/// The loop's effort, for any spectrum and for each eigenvalue.
constexpr double base_effort = 2e9;
constexpr double effort_per_eigenvalue = 1e8;

/// The ends of the inner pieces on which the modes neither grow nor oscillate, whatever the eigenvalue.
std::vector<double> seams_of(const Problem& problem) {
    const std::vector<double>& points = problem.shape().interval;
    std::vector<double> seams;
    for (std::size_t i = 1; i + 2 < points.size(); ++i) {
        Samples samples(problem, std::array{std::midpoint(points[i], points[i + 1])});
        samples.evaluate_with_jacobian(std::array{-1.0});
        if (std::ranges::all_of(growth_rates(problem, samples, 0),
                                [](std::complex<double> rate) { return rate == 0.0; }))
            seams.insert(seams.end(), {points[i], points[i + 1]});
    }
    return seams;
}

/// A condition that mixes a value with a slope or the eigenvalue may bind a state to its point, however thin. So may a
/// piece between breakpoints that stands for a point source.
std::vector<WidthLimit> limits_for_bound_states(const Problem& problem) {
    std::vector<WidthLimit> limits;
    const auto add = [&](double x) {
        limits.push_back(limit_at(x, thinnest_state * std::max(length_of(problem), std::abs(x))));
    };
    for (const double x : seams_of(problem)) add(x);
    for (std::size_t condition = 0; condition < problem.shape().conditions.size(); ++condition) {
        const auto readings = readings_of(problem, condition);
        for (const Reading& reading : readings) {
            const auto is_beside = [&](const Reading& other) {
                return other.input > reading.input && (other.x == reading.x || !other.is_state());
            };
            if (std::any_of(readings.begin(), readings.end(), is_beside)) add(reading.x);
        }
    }
    return limits;
}

/// An error counts for the eigenvalue by its size beside the envelope, not beside the function's largest value.
void weigh_by_envelope(const Envelope& envelope, const Solution& function, LocalErrors& errors) {
    const Mesh& mesh = function.mesh();
    double size = 0;
    double flattened_size = 0;
    for (std::size_t i = 0; i < mesh.intervals(); ++i) {
        const double here = largest_magnitude(function.series(i, 0));
        size = std::max(size, here);
        flattened_size = std::max(flattened_size, here / envelope(mesh.point(i, 0.5)));
    }
    for (std::size_t i = 0; i < mesh.intervals(); ++i) {
        const double weight = std::max(1.0, size / (flattened_size * envelope(mesh.point(i, 0.5))));
        errors.ratios[i] = std::min(errors.ratios[i] * weight, largest_error_ratio);
    }
}

/// All eigenfunctions and a Krylov basis are held at once, and on the halved mesh too if that gives the estimate.
std::size_t most_intervals(const Run& run, const EigenTask& task) {
    const std::size_t copies = (2 + task.count / 16) * (run.traits().estimates_own_error ? 1 : 2);
    return std::max<std::size_t>(run.max_intervals / copies, 16);
}

class EigenSearch final : public Refinable {
public:
    EigenSearch(Run& run, const EigenTask& task)
        : run_(&run),
          task_(&task),
          problem_(task.problem),
          tolerance_(run.options->tolerance),
          max_intervals_(most_intervals(run, task)),
          planner_(run, tolerance_, max_intervals_),
          is_told_(can_guide(task, task.guide)) {}

    Eigenpairs on_fixed_mesh() {
        mesh_ = run_->mesh;
        look_lower();
        static_cast<Outcome&>(found_) = find_pairs();
        if (found_.solved() && run_->options->estimate_error) compare_with_second(false);
        return std::move(found_);
    }

    Eigenpairs adaptively() {
        if (Outcome outcome = planner_.check(*problem_); !outcome.solved()) return {std::move(outcome)};
        mesh_ = first_mesh();
        is_clear_below_ = is_told_ || !look_lower();
        if (!lasting_limits_.empty()) mesh_ = planner_.fitted(*problem_, mesh_, lasting_limits_);
        RefinementPolicy policy{tolerance_};
        policy.retries_of_first_mesh = policy.retries;
        policy.patience = policy.rounding_patience = 3;  // A mesh costs far more here than for one solution
        policy.max_intervals = max_intervals_;
        policy.most_effort = base_effort + effort_per_eigenvalue * static_cast<double>(task_->count);
        conclude(refine(*run_, *this, mesh_, policy));
        return std::move(found_);
    }

    Trial solve_on(const Mesh& mesh, std::span<const Round> /*history*/) override {
        mesh_ = mesh;
        if (Outcome outcome = find_pairs(); !outcome.solved()) return {std::move(outcome)};
        lower_bound_ = found_.pairs[0].mu.real();
        at_top_ = with_fixed_eigenvalue(*problem_, found_.pairs[task_->count - 1].mu.real());
        for (std::size_t i = 0; i < task_->count; ++i) {
            const Solution& function = found_.pairs[i].function;
            PerQuantity allowed = eigenfunction_scales(*problem_, function, task_->is_clustered(found_.pairs, i));
            for (double& value : allowed) value *= std::max(tolerance_, eigenfunction_floor);
            LocalErrors errors = bvplab::local_errors(*run_, *problem_, function, allowed);
            if (!task_->envelope.is_flat()) weigh_by_envelope(task_->envelope, function, errors);
            i == 0 ? void(errors_ = std::move(errors)) : errors_.include(errors);
        }
        return {Outcome::success()};
    }

    [[nodiscard]] const LocalErrors& local_errors() const override { return errors_; }

    bool check_adequacy() override {
        if (is_told_) return true;
        const std::vector<WidthLimit> wells = limits_for_wells();
        if (!respects(mesh_, wells)) lasting_limits_.insert(lasting_limits_.end(), wells.begin(), wells.end());
        // What the first mesh resolves has been looked for on it.
        if (may_follow() && respects(swept_, wells) && is_clear_below_ && sweeps_ == 1) return true;
        const bool is_adequate = respects(mesh_, wells) && !look_lower();
        if (is_adequate && respects(swept_, wells)) return true;
        swept_ = {};
        return is_adequate && sweep_again();
    }

    Errors estimate() override {
        function_error_ = compare_with_second(true) + errors_.unseen * tolerance_;
        // Where rounding is felt, inverse iteration feels it more than a sweep's Ritz values do.
        if (may_follow() &&
            !(std::max(std::ranges::max(found_.estimates) / eigenvalue_aim, function_error_) <= tolerance_)) {
            has_missed_ = true;
            if (sweep_again()) function_error_ = compare_with_second(true) + errors_.unseen * tolerance_;
        }
        const double error = std::ranges::max(found_.estimates);
        if (Outcome real = check_real(*task_, found_.pairs, error); error < trusted_error && !real.solved()) {
            found_.is_complex = true;
            return {{std::move(real)}};
        }
        const bool has_gap = !check_sturm_count(*task_, found_.pairs).solved();
        return {{Outcome::success()},
                has_gap || std::isnan(error) ? 1 : std::max(error / eigenvalue_aim, function_error_),
                rounding_};
    }

    /// The planner sees the problem at the highest eigenvalue, where it oscillates most.
    Mesh next_mesh(const MeshChange& change) override {
        planner_.look_along(*at_top_, {}, mesh_);
        planner_.add_limits(lasting_limits_);
        return planner_.next(*at_top_, mesh_, errors_, change);
    }

private:
    Mesh first_mesh() {
        const double waves = static_cast<double>(task_->count) /
                             static_cast<double>(std::max<std::size_t>(1, problem_->state_count() / 2));
        const double per_wave = run_->traits().may_alias() ? per_wave_at_low_order : per_wave_at_high_order;
        return planner_.first(*with_fixed_eigenvalue(*problem_, 0), {}, {},
                              static_cast<std::size_t>(first_intervals + per_wave * waves));
    }

    /// The pairs found lead to those of another mesh or method, if they may. Only the default method is taken to have
    /// all eigenvalues that a finer mesh would show.
    [[nodiscard]] bool may_follow() const {
        return !is_told_ && !has_missed_ && swept_.intervals() > 0 && run_->is_reference() &&
               can_guide(*task_, found_.pairs);
    }

    /// Returns whether it took a sweep.
    bool find_on(const Discretization& discretization, const Mesh& mesh, std::vector<EigenPair>& result) {
        run_->note([&] {
            return fmt::format("eigenvalues on {} intervals, {}", mesh.intervals(), discretization.description());
        });
        Pencil pencil(*run_, discretization, *task_, mesh);
        std::vector<EigenPair> pairs;
        if (is_told_ || may_follow()) pairs = pairs_near(pencil, is_told_ ? task_->guide : found_.pairs, task_->count);
        const bool sweeps = !is_told_ && (pairs.empty() || !stay_near(found_.pairs, pairs, task_->count));
        if (sweeps) pairs = sweep_upward(pencil, lower_bound_, task_->count);
        sweeps_ += sweeps ? 1 : 0;
        normalize(*task_, pairs);
        result = std::move(pairs);
        return sweeps;
    }

    /// Whether a sweep on this mesh finds the eigenvalues that were followed onto it.
    bool sweep_again() {
        Eigenpairs followed = found_;
        if (solve_on(mesh_, {}).solved()) return stay_near(followed.pairs, found_.pairs, task_->count);
        found_ = std::move(followed);
        return false;
    }

    Outcome find_pairs() try {
        if (find_on(run_->methods.discretization(), mesh_, found_.pairs)) swept_ = mesh_;
        // What a coarser mesh showed so far down was its own.
        if (found_.pairs.empty() && std::exchange(lower_bound_, 0) < 0)
            find_on(run_->methods.discretization(), mesh_, found_.pairs);
        found_.intervals = mesh_.intervals();
        found_.estimates.assign(task_->count, not_a_number);
        if (found_.pairs.size() >= task_->count) return Outcome::success();
        return {
            Status::not_converged,
            fmt::format("{} intervals give only {} eigenvalues, not {}. {}", mesh_.intervals(), found_.pairs.size(),
                        task_->count, run_->has_fixed_mesh() ? "Use more intervals" : "The problem may have no more")};
    } catch (const PencilFailure& failure) {
        return failure.outcome;
    }

    /// Whether there is an eigenvalue below the lower bound. If so, the bound and the next meshes take it in.
    bool look_lower() {
        const bool is_uniform = run_->has_fixed_mesh() || run_->traits().refines_as_a_whole;
        const std::vector<WidthLimit> limits =
            is_uniform ? std::vector<WidthLimit>() : limits_for_bound_states(*problem_);
        Mesh mesh = mesh_;
        while (mesh.intervals() > scouting_intervals + 2 * mesh.breaks().size())
            mesh = is_uniform ? regular_mesh(run_->methods, *problem_, scouting_intervals) : coarsened(mesh);
        if (!limits.empty()) mesh = planner_.fitted(*problem_, mesh, limits);
        Pencil pencil(*run_, run_->methods.discretization(), *task_, mesh);
        double lowest = lower_bound_;
        for (int descent = 0; descent < most_descents; ++descent) {
            const std::optional<double> lower = search_downward(pencil, lowest, task_->asymptotics, mesh);
            if (!lower) break;
            run_->note([&] { return fmt::format("there is an eigenvalue as low as {:.6g}", *lower); });
            lowest = *lower;
        }
        // Far from normal, a pencil shows false eigenvalues, which the sweep from there has already refuted.
        if (!(lowest < lower_bound_) || lowest > lowest_tried_ - same_eigenvalue * std::abs(lowest)) return false;
        lower_bound_ = lowest_tried_ = lowest;
        lasting_limits_.insert(lasting_limits_.end(), limits.begin(), limits.end());
        return true;
    }

    /// A narrow well may hold states that the eigenfunctions so far know nothing of.
    [[nodiscard]] std::vector<WidthLimit> limits_for_wells() const {
        std::vector<WidthLimit> wells;
        if (run_->traits().refines_as_a_whole) return wells;
        limit_for_oscillations(find_layers(*at_top_, run_->analysis, {}, Mesh::uniform(*at_top_, well_samples)),
                               {std::min(run_->traits().order.between_nodes, well_order), well_tolerance},
                               length_of(*problem_), wells);
        return wells;
    }

    /// Sets the estimates, and returns the largest difference between the eigenfunctions. With `takes_finer`, the
    /// pairs from a halved mesh replace those found.
    double compare_with_second(bool takes_finer) {
        const bool has_companion = run_->traits().estimates_own_error;
        std::vector<EigenPair> other;
        find_on(has_companion ? run_->methods.companion() : run_->methods.discretization(),
                has_companion ? mesh_ : mesh_.halved(), other);
        if (other.size() < task_->count) return infinity;
        const int order = run_->traits().order.at_nodes;
        const double factor = has_companion ? 1
                              : takes_finer ? cautious_error_factor(order)
                                            : coarser_error_factor(order);
        if (!has_companion && takes_finer) {
            std::swap(other, found_.pairs);
            found_.intervals = found_.pairs[0].function.mesh().intervals();
        }
        found_.estimates = task_->differences(found_.pairs, other);
        rounding_ = 0;
        for (std::size_t i = 0; i < task_->count; ++i) {
            const double floor = std::max(eigenvalue_floor(found_.pairs[i]), eigenvalue_floor(other[i]));
            found_.estimates[i] = std::max(factor * found_.estimates[i], floor);
            rounding_ = std::max(rounding_, floor);
        }
        return takes_finer ? task_->function_difference(found_.pairs, other) : 0;
    }

    void conclude(Ending ending) {
        Outcome& outcome = found_;
        if (ending.action == Action::stop_failed) {
            outcome = std::move(ending.failure);
        } else if (!(std::ranges::max(found_.estimates) <= tolerance_)) {
            outcome = eigenvalue_shortfall(found_, tolerance_);
        } else if (!ending.was_adequate && !respects(mesh_, lasting_limits_)) {
            outcome = {Status::not_converged,
                       fmt::format("a lower eigenvalue or a narrow well may have been missed: {} intervals do not "
                                   "resolve it, and the mesh can be refined no further",
                                   mesh_.intervals())};
        } else {
            outcome = Outcome::success();
            if (function_error_ > tolerance_)
                outcome.message = fmt::format(
                    "the eigenvalues meet the tolerance, but the eigenfunctions reach only {:.1e}", function_error_);
        }
    }

    Run* run_;
    const EigenTask* task_;
    const Problem* problem_;
    double tolerance_;
    std::size_t max_intervals_;
    MeshPlanner planner_;
    bool is_told_;                 ///< The task's guide stands in for every search.
    bool is_clear_below_ = false;  ///< The first mesh shows no eigenvalue below zero.
    bool has_missed_ = false;      ///< The tolerance, with pairs that were followed.
    int sweeps_ = 0;
    std::vector<WidthLimit> lasting_limits_;
    Mesh mesh_;
    Mesh swept_;  ///< Where the search was made that the pairs found go back to. Empty if a new one is due.
    Eigenpairs found_;
    LocalErrors errors_;
    std::unique_ptr<Problem> at_top_;  ///< The problem at the highest eigenvalue asked for.
    double lower_bound_ = 0;           ///< No eigenvalue is known to lie below it.
    double lowest_tried_ = infinity;
    double function_error_ = 0;
    double rounding_ = 0;
};

}  // namespace

Eigenpairs search_adaptively(Run& run, const EigenTask& task) { return EigenSearch(run, task).adaptively(); }
Eigenpairs search_on_fixed_mesh(Run& run, const EigenTask& task) { return EigenSearch(run, task).on_fixed_mesh(); }

Outcome eigenvalue_shortfall(const Eigenpairs& found, double tolerance) {
    const auto worst = std::ranges::max_element(found.estimates);
    return {Status::tolerance_not_met,
            fmt::format("the tolerance {:g} was not met: on {} intervals eigenvalue {} reaches an accuracy of {:.1e}. "
                        "Ask for less, or use a method of higher order",
                        tolerance, found.intervals, 1 + (worst - found.estimates.begin()), *worst)};
}

}  // namespace bvplab

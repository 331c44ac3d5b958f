#include "eigen/search.hpp"

#include "core/numbers.hpp"
#include "drivers/mesh_planner.hpp"
#include "eigen/eigenfunctions.hpp"
#include "eigen/sweep.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// A Robin condition of the wrong sign binds a state to its end, however thin.
Mesh graded_at_mixed_conditions(const Problem& problem, const Mesh& mesh) {
    std::vector<double> nodes(mesh.nodes().begin(), mesh.nodes().end());
    for (const Condition& condition : problem.shape().conditions) {
        for (const std::size_t input : condition.inputs) {
            const std::size_t point = input / problem.state_count();
            const auto is_beside = [&](std::size_t other) {
                return other > input &&
                       (other / problem.state_count() == point || other + 1 == problem.condition_input_count());
            };
            if (point >= problem.shape().condition_points.size() || std::ranges::none_of(condition.inputs, is_beside))
                continue;
            const double x = problem.shape().condition_points[point];
            const std::size_t node = mesh.node_at(x);
            for (const double neighbour :
                 {mesh[node - std::min<std::size_t>(node, 1)], mesh[std::min(node + 1, mesh.intervals())]}) {
                const double least = 1e-9 * std::max(problem.right() - problem.left(), std::abs(x));
                for (int step = 1; std::abs(neighbour - x) * std::pow(3, -step) > least; ++step)
                    nodes.push_back(x + (neighbour - x) * std::pow(3, -step));
            }
        }
    }
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    std::vector<double> breaks;
    for (const std::size_t node : mesh.breaks()) breaks.push_back(mesh[node]);
    return Mesh(std::move(nodes), breaks);
}

const EigenPair* first_complex(const std::vector<EigenPair>& pairs, std::size_t count, double unit, double slack) {
    for (std::size_t i = 0; i < std::min(count, pairs.size()); ++i) {
        if (std::abs(pairs[i].mu.imag()) > slack * std::max(std::abs(pairs[i].mu), unit)) return &pairs[i];
    }
    return nullptr;
}

Outcome complex_spectrum(const Problem& problem, std::complex<double> mu) {
    const int power = problem.shape().eigenvalue_power;
    return {
        Status::not_applicable,
        fmt::format("the spectrum is complex: it holds {}{} = {:.6g} ± {:.6g}i. Only real spectra can be put in order",
                    problem.shape().unknowns[0].name, power > 1 ? fmt::format("^{}", power) : "", mu.real(),
                    std::abs(mu.imag()))};
}

class Search {
public:
    Search(Run& run, const EigenTask& task)
        : run_(&run),
          task_(&task),
          problem_(task.problem),
          unit_(task.asymptotics.unit),
          tolerance_(run.options->tolerance) {}

    EigenResult on_fixed_mesh() {
        mesh_ = Mesh::uniform(*problem_, run_->options->intervals);
        look_lower();
        result_.pairs = pairs_on(run_->methods.discretization(), mesh_);
        if (result_.pairs.size() < task_->count) return too_few();
        if (const EigenPair* pair = first_complex(result_.pairs, task_->count, unit_, 1e-8))
            return {complex_spectrum(*problem_, pair->mu)};
        result_.estimates.assign(task_->count, not_a_number);
        if (run_->options->estimate_error) compare_with_second(true);
        result_.status = Status::solved;
        return std::move(result_);
    }

    EigenResult adaptively() {
        const double waves = static_cast<double>(task_->count) /
                             static_cast<double>(std::max<std::size_t>(1, problem_->state_count() / 2));
        const double per_wave = run_->order.between_nodes > 5 ? 1.2 : 6;
        plan(
            [&](MeshPlanner& planner) {
                return planner.first({}, {}, static_cast<std::size_t>(10 + per_wave * waves));
            },
            0);
        look_lower();
        for (int pass = 0;; ++pass) {
            const bool is_last = pass >= 30 || mesh_.intervals() >= most_intervals() ||
                                 (pass > 3 && run_->effort > 2e9 + 1e8 * static_cast<double>(task_->count));
            if (std::optional<EigenResult> end = step(is_last)) return std::move(*end);
        }
    }

private:
    /// All eigenfunctions and a Krylov basis are held at once.
    [[nodiscard]] std::size_t most_intervals() const {
        return std::max<std::size_t>(run_->max_intervals / (2 + task_->count / 16), 16);
    }

    /// The planner sees the problem at the highest eigenvalue, where it oscillates most.
    template <class Design>
    void plan(const Design& design, double mu) {
        const auto fixed = with_fixed_eigenvalue(*problem_, mu);
        MeshPlanner planner(*run_, *fixed, tolerance_);
        if (Outcome outcome = planner.check(); !outcome.solved()) throw PencilFailure{std::move(outcome)};
        mesh_ = design(planner);
    }

    std::vector<EigenPair> pairs_on(const Discretization& discretization, const Mesh& mesh) {
        run_->note([&] {
            return fmt::format("eigenvalues on {} intervals, {}", mesh.intervals(), discretization.description());
        });
        Pencil pencil(*run_, discretization, *problem_, mesh, unit_);
        std::vector<EigenPair> pairs = sweep_upward(pencil, floor_, task_->count);
        normalize(*problem_, pairs, unit_);
        return pairs;
    }

    /// Whether there is an eigenvalue below the floor. If so, the floor and the mesh are moved to take it in.
    bool look_lower() {
        Mesh mesh = mesh_;
        const bool is_uniform = run_->has_fixed_mesh() || run_->methods.discretization().needs_uniform_mesh();
        while (mesh.intervals() > 1000 + 2 * mesh.breaks().size())
            mesh = is_uniform ? Mesh::uniform(*problem_, 1000) : coarsened(mesh);
        if (!is_uniform) mesh = graded_at_mixed_conditions(*problem_, mesh);
        Pencil pencil(*run_, run_->methods.discretization(), *problem_, mesh, unit_);
        const double before = floor_;
        for (int round = 0; round < 20; ++round) {
            const std::optional<double> lower = search_downward(pencil, floor_, task_->asymptotics, mesh);
            if (!lower) break;
            run_->note([&] { return fmt::format("there is an eigenvalue as low as {:.6g}", *lower); });
            floor_ = *lower;
        }
        // Far from normal, a pencil shows false eigenvalues, which the sweep from there has already refuted.
        if (!(floor_ < before) || floor_ > lowest_tried_ - 1e-6 * std::abs(floor_)) {
            floor_ = before;
            return false;
        }
        lowest_tried_ = floor_;
        if (!is_uniform) mesh_ = mesh;
        return true;
    }

    EigenResult too_few() {
        return {{Status::not_converged,
                 fmt::format("{} intervals give only {} eigenvalues, not {}{}", mesh_.intervals(), result_.pairs.size(),
                             task_->count,
                             run_->has_fixed_mesh() ? ". Use more intervals" : ". The problem may have no more")}};
    }

    /// Sets the estimates, and returns the largest difference between the eigenfunctions.
    double compare_with_second(bool keeps_mesh) {
        const Discretization* companion = run_->methods.companion();
        std::vector<EigenPair> other = companion != nullptr ? pairs_on(*companion, mesh_)
                                                            : pairs_on(run_->methods.discretization(), mesh_.halved());
        if (other.size() < task_->count) return infinity;
        const double gain = std::exp2(run_->order.at_nodes) - 1;
        const double factor = companion != nullptr ? 1 : keeps_mesh ? 1 + 1 / gain : std::max(1.0, 1.5 / gain);
        if (companion == nullptr && !keeps_mesh) std::swap(other, result_.pairs);
        result_.estimates = task_->differences(result_.pairs, other);
        for (double& estimate : result_.estimates) estimate = std::max(factor * estimate, 50 * epsilon);
        double largest = 0;
        for (std::size_t i = 0; i < task_->count && !keeps_mesh; ++i) {
            if (is_clustered(result_.pairs, i, unit_) || is_clustered(other, i, unit_)) continue;
            largest =
                std::max(largest, eigenfunction_difference(*problem_, result_.pairs[i].function, other[i].function));
        }
        return largest;
    }

    [[nodiscard]] LocalErrors combined_errors() const {
        LocalErrors combined;
        for (std::size_t i = 0; i < task_->count; ++i) {
            PerQuantity allowed = eigenfunction_scales(*problem_, result_.pairs[i].function);
            for (double& value : allowed) value *= std::max(tolerance_, 1e-12);
            LocalErrors errors = local_errors(*run_, result_.pairs[i].function, allowed);
            for (std::size_t j = 0; j < combined.ratios.size(); ++j)
                errors.ratios[j] = std::max(errors.ratios[j], combined.ratios[j]);
            combined = std::move(errors);
        }
        return combined;
    }

    /// A narrow well may hold states that the eigenfunctions so far know nothing of.
    bool add_unresolved_wells(double top) {
        if (run_->methods.discretization().needs_uniform_mesh()) return false;
        const auto fixed = with_fixed_eigenvalue(*problem_, top);
        std::vector<WidthLimit> limits =
            survey(*fixed, {}, Mesh::uniform(*fixed, 900), std::min(run_->order.between_nodes, 6), 1e-3).limits;
        std::erase_if(limits, [&](const WidthLimit& limit) { return !limit.is_oscillation; });
        if (respects(mesh_, limits)) return false;
        mesh_ = design_mesh(mesh_, std::vector<double>(mesh_.intervals(), 1), limits,
                            breaks_of(*problem_, run_->features), most_intervals());
        return true;
    }

    std::optional<EigenResult> step(bool is_last) {
        result_.pairs = pairs_on(run_->methods.discretization(), mesh_);
        if (result_.pairs.size() < task_->count) {
            if (is_last || ++shortfalls_ > 4) return too_few();
            mesh_ = mesh_.halved();
            return std::nullopt;
        }
        floor_ = result_.pairs[0].mu.real();
        const Solution coarse = result_.pairs[0].function;
        const double top = result_.pairs[task_->count - 1].mu.real();
        const LocalErrors errors = combined_errors();
        idle_ = errors.worst() < 0.7 * least_worst_ ? 0 : idle_ + 1;
        least_worst_ = std::min(least_worst_, errors.worst());
        double least_factor = checks_ > 0 || idle_ > 0 ? 1 : 0.5;
        if (errors.worst() <= target_ * (errors.is_own ? 1 : 3) || idle_ > 2 || is_last) {
            if (!is_last && (add_unresolved_wells(top) || look_lower())) return std::nullopt;
            const double excess = check();
            if (std::optional<EigenResult> end = conclude(excess, is_last)) return end;
            target_ = std::min(target_, errors.worst() / std::clamp(excess, 2.0, 1e4) * (errors.is_own ? 1 : 2.5));
            least_factor = ++checks_ > 1 ? 1.5 : 1;
        }
        plan(
            [&](MeshPlanner& planner) {
                return planner.next(coarse, errors, std::max(target_, 1e-30), {least_factor, 8});
            },
            top);
        return std::nullopt;
    }

    /// How many times the errors exceed the tolerance.
    double check() {
        result_.estimates.assign(task_->count, infinity);
        function_error_ = compare_with_second(false);
        const double excess = std::max(std::ranges::max(result_.estimates), function_error_) / tolerance_;
        run_->note([&] { return fmt::format("the errors are about {:.1e} times the tolerance", excess); });
        stalls_ = excess < 0.5 * least_excess_ ? 0 : stalls_ + 1;
        least_excess_ = std::min(least_excess_, excess);
        return excess;
    }

    std::optional<EigenResult> conclude(double excess, bool is_last) {
        const double error = std::ranges::max(result_.estimates);
        const bool gives_up = is_last || stalls_ > 1;
        if (const EigenPair* pair = first_complex(result_.pairs, task_->count, unit_, std::max(10 * error, 1e-9));
            pair != nullptr && error < 1e-2) {
            return EigenResult{complex_spectrum(*problem_, pair->mu)};
        }
        const std::size_t misplaced = tolerance_ > 1e-3 ? 0 : with_too_many_zeros(*problem_, result_.pairs, unit_);
        if (misplaced > 0 && gives_up) {
            return EigenResult{
                {Status::not_converged,
                 fmt::format("eigenfunction {} has too many zeros, so a lower eigenvalue was missed", misplaced)}};
        }
        if (misplaced > 0 || (excess > 1 && !gives_up)) return std::nullopt;
        result_.status = error <= tolerance_ ? Status::solved : Status::tolerance_not_met;
        if (result_.solved() && excess > 1)
            result_.message = fmt::format(
                "the eigenvalues meet the tolerance, but the eigenfunctions reach only {:.1e}", function_error_);
        if (result_.solved()) return std::move(result_);
        result_.message = fmt::format(
            "the tolerance {:g} was not met: on {} intervals eigenvalue {} reaches an accuracy of {:.1e}. Ask for "
            "less, "
            "or use a method of higher order",
            tolerance_, mesh_.intervals(),
            1 + (std::ranges::max_element(result_.estimates) - result_.estimates.begin()), error);
        return std::move(result_);
    }

    Run* run_;
    const EigenTask* task_;
    const Problem* problem_;
    double unit_, tolerance_;
    Mesh mesh_;
    EigenResult result_;
    double floor_ = 0;  ///< No eigenvalue is known to lie below it.
    double lowest_tried_ = infinity;
    double target_ = 1, least_worst_ = infinity, least_excess_ = infinity, function_error_ = 0;
    int idle_ = 0, checks_ = 0, stalls_ = 0, shortfalls_ = 0;
};

}  // namespace

EigenResult search_adaptively(Run& run, const EigenTask& task) { return Search(run, task).adaptively(); }
EigenResult search_on_fixed_mesh(Run& run, const EigenTask& task) { return Search(run, task).on_fixed_mesh(); }

}  // namespace bvplab

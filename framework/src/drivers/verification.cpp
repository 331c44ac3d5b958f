#include "drivers/verification.hpp"

#include "core/numbers.hpp"
#include "drivers/mesh_design.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// Above this, a fixed mesh is compared with a coarser one, which takes less memory than a finer one.
constexpr std::size_t large_mesh = 50000;

/// `searching` is on the halved mesh too, but iterates down to rounding and takes its last Jacobian there.
enum class Second { companion, finer, coarser, searching };

/// A method of high order has a small error, and so a large sensitivity near a singular problem.
bool is_benign(const Run& run, double sensitivity) {
    return sensitivity > 0 && sensitivity < (run.order.at_nodes >= 10 ? 1e6 : 1e3) * epsilon;
}

/// Near a singular problem the sensitivity is set by the discretization error, so two methods disagree on it.
bool sensitivities_disagree(const Run& run, double first, const PerQuantity& scales, Task& other) {
    if (first == 0 || first > singular_noise) return true;
    if (is_benign(run, first)) return false;
    const double second = largest_ratio(other.sensitivity(), scales);
    return !(first < 4 * second && second < 4 * first);
}

Verification solve_again(Run& run, const Problem& problem, const Solution& solution, const Measures& first,
                         double tolerance, Second second, bool takes_other) {
    const Mesh& mesh = solution.mesh();
    const bool by_companion = second == Second::companion;
    run.note([&] {
        return fmt::format("estimating the error with {}", by_companion                ? "a method of another order"
                                                           : second == Second::coarser ? "a coarser mesh"
                                                                                       : "the halved mesh");
    });
    Task task(run, by_companion ? *run.methods.companion() : run.methods.discretization(), problem,
              by_companion                ? mesh
              : second == Second::coarser ? coarsened(mesh)
                                          : mesh.halved(),
              first.sizes, tolerance);
    // The companion's first correction is the difference sought, and need not be followed by a second.
    double goal = tolerance == 0 ? 1e-10 : by_companion ? tolerance : tolerance / 10;
    if (second == Second::searching) goal = std::min(goal, 1e-10);
    // At a jump, a small correction says little of the next.
    if (second == Second::finer && problem.shape().switches) goal = std::min(goal, 1e-5);
    Verification check{task.run(solution, goal, Footing::patient, true)};
    if (!check.solved()) return check;
    if (second == Second::searching) task.linearize_at_solution();
    Solution other = task.solution();
    check.errors = !by_companion && second != Second::coarser ? difference(problem, other, solution)
                                                              : difference(problem, solution, other);
    check.sizes = takes_other ? magnitudes(problem, other) : first.sizes;
    const bool is_unmeasured = tolerance > 0 && first.sensitivity.empty();
    const PerQuantity& sensitivity = is_unmeasured ? task.sensitivity() : first.sensitivity;
    check.noise = takes_other || is_unmeasured ? task.noise() : first.noise;
    if (takes_other) check.better = std::move(other);
    if (tolerance > 0) {
        const PerQuantity scales = typical_scales(problem, check.sizes);
        const double each = largest_ratio(sensitivity, scales);
        check.sensitivity = largest_ratio(sensitivity, scales_of_the_whole(problem, check.sizes));
        check.may_be_singular =
            !by_companion || (is_unmeasured ? !is_benign(run, each) : sensitivities_disagree(run, each, scales, task));
    }
    if (by_companion) return check;

    // Richardson: the finer error is the difference over 2^p - 1. Adaptation does not count on the order.
    const double gain = std::exp2(run.order.between_nodes) - 1;
    const double factor = takes_other ? std::max(1.0, 1.5 / gain) : second == Second::coarser ? 1 / gain : 1 + 1 / gain;
    for (double& error : check.errors.largest) error *= factor;
    return check;
}

}  // namespace

Verification verify(Run& run, const Problem& problem, const Solution& solution, const Measures& first,
                    double tolerance) {
    const bool has_companion = run.methods.companion() != nullptr;
    if (tolerance == 0) {
        const Second second = solution.mesh().intervals() > large_mesh ? Second::coarser
                              : has_companion                          ? Second::companion
                                                                       : Second::finer;
        return solve_again(run, problem, solution, first, 0, second, false);
    }
    if (!has_companion) return solve_again(run, problem, solution, first, tolerance, Second::finer, true);
    Verification check = solve_again(run, problem, solution, first, tolerance, Second::companion, false);
    if (!check.solved() || problem.shape().linear) return check;
    const double error = largest_ratio(check.errors.largest, scales_of_the_whole(problem, check.sizes));
    if (error > tolerance) return check;
    // The Jacobian is that of an inexact solution. By Kantorovich's theorem it speaks for the true one only if the
    // sensitivity times the error is small. Else, as with a shock that almost nothing holds in place, two solutions on
    // one mesh may share its bias. So they may at a jump that the solution places.
    if (!first.is_suspect && check.sensitivity < epsilon * std::min(1e6, 0.05 / error)) {
        return problem.shape().switches ? solve_again(run, problem, solution, first, tolerance, Second::finer, true)
                                        : check;
    }
    Verification finer = solve_again(run, problem, solution, first, tolerance, Second::searching, true);
    // In a thin layer the sensitivity of a derivative varies some 30 times from mesh to mesh, and that means nothing.
    const auto [least, most] = std::minmax({finer.sensitivity / epsilon, check.sensitivity / epsilon});
    if (finer.solved() && (most > 1e9 || most > 1000 * least)) {
        static_cast<Outcome&>(finer) = {
            Status::singular, fmt::format("on two meshes it magnifies errors {:.0e} and {:.0e} times", least, most)};
    }
    return finer;
}

double condition_misfit(const Problem& problem, const Solution& solution, const PerQuantity& scales) {
    const std::size_t states = problem.state_count();
    const std::size_t width = problem.condition_input_count();
    const std::size_t count = problem.shape().conditions.size();
    const auto& points = problem.shape().condition_points;
    std::vector<double> work(width + count + count * width);
    const std::span<double> values(work.data(), width);
    const std::span<double> g(work.data() + width, count);
    const std::span<double> jacobian(g.data() + count, count * width);
    for (std::size_t i = 0; i < points.size(); ++i)
        solution.states({&points[i], 1}, values.subspan(i * states, states));
    std::ranges::copy(solution.unknowns(), values.data() + points.size() * states);
    problem.conditions(values, g, jacobian);
    double misfit = 0;
    for (std::size_t i = 0; i < count; ++i) {
        double reach = 1e-300;
        for (const std::size_t input : problem.shape().conditions[i].inputs) {
            const std::size_t quantity =
                input < points.size() * states ? input % states : input - (points.size() - 1) * states;
            reach += std::abs(jacobian[i * width + input]) * scales[quantity];
        }
        misfit = std::max(misfit, std::abs(g[i]) / reach);
    }
    return misfit;
}

Outcome check_for_poles(Run& run, const Solution& solution) {
    if (run.subject == nullptr || run.allows_poles || run.subject->shape().denominators == 0) return Outcome::success();
    const Problem& problem = *run.subject;
    const Mesh& mesh = solution.mesh();
    const std::size_t count = mesh.intervals() + 2;
    std::vector<double> work(count * (1 + problem.state_count() + problem.shape().denominators));
    const std::span<double> x(work.data(), count);
    const std::span<double> z(&work[count], count * problem.state_count());
    const std::span<double> values = std::span(work).subspan(count + z.size());
    for (std::size_t i = 0; i < mesh.intervals(); ++i) x[i + 1] = mesh.point(i, 0.5);
    x[0] = mesh.point(0, 1e-3);
    x[count - 1] = mesh.point(mesh.intervals() - 1, 1 - 1e-3);
    solution.states(x, z);
    problem.denominators(x, z, solution.unknowns(), values);
    for (std::size_t i = 1; i < values.size(); ++i) {
        if (i % count == 0 || !((values[i - 1] < 0 && values[i] > 0) || (values[i - 1] > 0 && values[i] < 0))) continue;
        run.has_met_pole = true;
        return {Status::not_finite,
                fmt::format("the solution found passes through a zero of a denominator near {} = {:.4g}",
                            problem.shape().variable, x[i % count])};
    }
    return Outcome::success();
}

Outcome not_unique(const std::string& evidence) {
    return {Status::singular,
            fmt::format(
                "the problem has no unique solution, or is too near one that has none: {}. Check that the conditions "
                "are independent and fix the level of each function, and that no parameter is at a resonance",
                evidence)};
}

}  // namespace bvplab

#include "drivers/verification.hpp"

#include "core/numbers.hpp"
#include "drivers/mesh_design.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// Above this, a fixed mesh is compared with a coarser one, which takes less memory than a finer one.
constexpr std::size_t large_mesh = 50000;

/// Near a singular problem the sensitivity is set by the discretization error, so two methods disagree on it.
bool sensitivities_disagree(const Problem& problem, const PerQuantity& sizes, const PerQuantity& noise, Task& other) {
    const PerQuantity scales = typical_scales(problem, sizes);
    const double first = largest_ratio(noise, scales);
    if (first == 0) return true;
    if (first < 2e3 * epsilon) return false;
    const double second = largest_ratio(other.noise(), scales);
    return !(first < 4 * second && second < 4 * first);
}

}  // namespace

Verification verify(Run& run, const Problem& problem, const Solution& solution, const PerQuantity& noise,
                    double tolerance, bool keeps_mesh) {
    const Mesh& mesh = solution.mesh();
    const bool coarsens = keeps_mesh && mesh.intervals() > large_mesh;
    const Discretization* companion = coarsens ? nullptr : run.methods.companion();
    const Mesh other_mesh = companion != nullptr ? mesh : coarsens ? coarsened(mesh) : mesh.halved();
    run.note([&] {
        return fmt::format("estimating the error with {}", companion != nullptr ? "a method of another order"
                                                           : coarsens           ? "a coarser mesh"
                                                                                : "the halved mesh");
    });

    Task task(run, companion != nullptr ? *companion : run.methods.discretization(), problem, other_mesh, solution,
              tolerance);
    // The companion's first correction is the difference sought, and need not be followed by a second.
    const double goal = tolerance == 0 ? 1e-10 : companion != nullptr ? tolerance : tolerance / 10;
    Verification check{task.run(solution, goal, Footing::solution)};
    if (!check.solved()) return check;
    Solution other = task.solution();
    const bool other_is_finer = companion == nullptr && !coarsens;
    check.errors = other_is_finer ? difference(problem, other, solution) : difference(problem, solution, other);
    const bool takes_other = other_is_finer && !keeps_mesh;
    check.best = takes_other ? std::move(other) : solution;
    check.sizes = magnitudes(problem, check.best);
    check.noise = takes_other ? task.noise() : noise;
    check.may_be_singular = companion == nullptr || sensitivities_disagree(problem, check.sizes, noise, task);

    // Richardson: the finer error is the difference over 2^p - 1. Adaptation does not count on the order.
    const double gain = companion != nullptr ? 0 : std::exp2(run.order.between_nodes) - 1;
    const double factor = companion != nullptr ? 1
                          : takes_other        ? std::max(1.0, 1.5 / gain)
                          : coarsens           ? 1 / gain
                                               : 1 + 1 / gain;
    for (double& error : check.errors.largest) error *= factor;
    return check;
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

Outcome not_unique(const std::string& evidence) {
    return {Status::singular,
            fmt::format(
                "the problem has no unique solution, or is too near one that has none: {}. Check that the conditions "
                "are independent and fix the level of each function, and that no parameter is at a resonance",
                evidence)};
}

}  // namespace bvplab

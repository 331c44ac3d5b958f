// A method such as shooting cannot find all eigenvalues by itself, since its equations are not linear in them.
#include "core/numbers.hpp"
#include "drivers/mesh_design.hpp"
#include "eigen/search.hpp"
#include "eigen/sweep.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// The functions stay those of the guide: a shot through a decaying tail drowns it in the growing solution.
EigenResult refined_on(Run& run, const EigenTask& task, const EigenResult& guide, const Mesh& mesh) {
    run.note([&] { return fmt::format("refining the eigenvalues on {} intervals", mesh.intervals()); });
    Pencil pencil(run, run.methods.discretization(), *task.problem, mesh, task.asymptotics.unit);
    EigenResult result = guide;
    for (std::size_t i = 0; i < task.count; ++i) result.pairs[i].mu = refine(pencil, guide.pairs[i]).mu;
    std::vector<double> values;
    for (std::size_t i = 0; i < task.count; ++i) values.push_back(result.pairs[i].mu.real());
    std::ranges::sort(values);
    for (std::size_t i = 0; i < task.count; ++i) result.pairs[i].mu = values[i];
    result.estimates = task.differences(guide.pairs, result.pairs);
    for (std::size_t i = 0; i < task.count; ++i) result.estimates[i] += guide.estimates[i];
    result.message.clear();
    result.intervals = mesh.intervals();
    return result;
}

}  // namespace

EigenResult refine_spectrum(Run& run, const EigenTask& task, const EigenResult& guide) {
    if (run.has_fixed_mesh()) return refined_on(run, task, guide, Mesh::uniform(*task.problem, run.options->intervals));
    const double tolerance = run.options->tolerance;
    const std::size_t most = std::max<std::size_t>(16, run.max_intervals / (4 * task.count));
    Mesh mesh = guide.pairs[0].function.mesh().halved();
    double least_error = infinity;
    for (int pass = 0;; ++pass) {
        double growth = 4;
        try {
            EigenResult result = refined_on(run, task, guide, mesh);
            const double error = std::ranges::max(result.estimates);
            if (error <= tolerance) return result;
            if (mesh.intervals() >= most || pass == 8 || (error < 1e-3 && error > 0.7 * least_error)) {
                result.status = Status::tolerance_not_met;
                result.message = fmt::format(
                    "the tolerance {:g} was not met: on {} intervals the eigenvalues reach an accuracy of {:.1e}. "
                    "Ask for less, or use the default method",
                    tolerance, mesh.intervals(), error);
                return result;
            }
            least_error = std::min(least_error, error);
            growth = std::clamp(std::pow(3 * error / tolerance, 1.0 / run.order.at_nodes), 1.5, 30.0);
        } catch (const PencilFailure& failure) {
            if (pass >= 2 || failure.outcome.status == Status::not_applicable) throw;
        }
        mesh = run.methods.discretization().needs_uniform_mesh()
                   ? Mesh::uniform(
                         *task.problem,
                         std::min(most, static_cast<std::size_t>(growth * static_cast<double>(mesh.intervals()))))
                   : design_mesh(mesh, std::vector<double>(mesh.intervals(), growth), {},
                                 breaks_of(*task.problem, run.features), most);
    }
}

}  // namespace bvplab

#include "core/numbers.hpp"
#include "eigen/search.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

constexpr std::size_t most_eigenvalues = 1000;

/// Of the lowest six, as values of `transform`.
template <class Transform>
double mean_spacing(const std::vector<EigenPair>& pairs, const Transform& transform) {
    const std::size_t count = std::min<std::size_t>(pairs.size(), 6);
    return (transform(pairs[count - 1].mu.real()) - transform(pairs[0].mu.real())) / static_cast<double>(count);
}

/// The root of a rounding error would be far larger than that error.
double snapped(const EigenTask& task, double mu) {
    return task.problem->shape().eigenvalue_power > 1 && std::abs(mu) < 1e-12 * task.asymptotics.unit ? 0 : mu;
}

EigenResult search(Run& run, const EigenTask& task, bool may_ask_another);

/// The eigenvalues by the default method, well within the tolerance.
EigenResult guide_for(Run& run, const EigenTask& task) {  // NOLINT(misc-no-recursion): one level deep
    SolveOptions options;
    options.tolerance = run.has_fixed_mesh() ? 1e-8 : std::max(run.options->tolerance / 10, 1e-12);
    options.registry = run.options->registry;
    Run other(*task.problem, options);
    EigenResult guide = search(other, task, false);
    if (guide.status == Status::tolerance_not_met) guide.status = Status::solved;
    guide.message = guide.solved() ? other.methods.names().discretization : guide.message;
    return guide;
}

EigenResult search(Run& run, const EigenTask& task, bool may_ask_another) {  // NOLINT(misc-no-recursion)
    try {
        if (Outcome outcome = run.begin(*with_fixed_eigenvalue(*task.problem, task.asymptotics.unit));
            !outcome.solved())
            return {outcome};
        run.subject = nullptr;
        run.features = task.problem->features();
        // Over only a few steps, a shot with Euler's method is affine too.
        if (Pencil(run, run.methods.discretization(), *task.problem,
                   Mesh::uniform(*task.problem, 8 + 2 * std::min<std::size_t>(task.problem->state_count(), 16)),
                   task.asymptotics.unit)
                .is_affine()) {
            return run.has_fixed_mesh() ? search_on_fixed_mesh(run, task) : search_adaptively(run, task);
        }
        if (!may_ask_another)
            return {{Status::not_applicable,
                     "this method can only refine eigenvalues, and the default method cannot find them"}};
        EigenResult guide = guide_for(run, task);
        if (!guide.solved()) return guide;
        EigenResult refined = refine_spectrum(run, task, guide);
        if (refined.solved())
            refined.message = fmt::format("{} refines the eigenvalues of {}, whose eigenfunctions these are",
                                          run.methods.names().discretization, guide.message);
        return refined;
    } catch (const PencilFailure& failure) {
        return {failure.outcome};
    }
}

Spectrum spectrum_of(const EigenTask& task, EigenResult found) {
    Spectrum spectrum{{found.status, std::move(found.message)}};
    if (!spectrum.solved() && spectrum.status != Status::tolerance_not_met) return spectrum;
    const ProblemShape& shape = task.problem->shape();
    const double lowest = snapped(task, found.pairs[0].mu.real());
    const double slack =
        std::isnan(found.estimates[0])
            ? 0
            : found.estimates[0] * mean_spacing(found.pairs, [&](double mu) { return task.eigenvalue(mu); });
    if (shape.eigenvalue_power % 2 == 0 && task.eigenvalue(lowest) < -slack) {
        return {{Status::not_applicable, fmt::format("the spectrum is complex: {0}^{1} = {2:.6g} has no real root. "
                                                     "Write {0} for {0}^{1} to get those values",
                                                     shape.unknowns[0].name, shape.eigenvalue_power, lowest)}};
    }
    for (std::size_t i = 0; i < task.count; ++i) {
        const double value = task.eigenvalue(snapped(task, found.pairs[i].mu.real()));
        spectrum.eigenvalues.push_back(shape.eigenvalue_power % 2 == 0 ? std::max(value, 0.0) : value);
        spectrum.eigenfunctions.push_back(std::move(found.pairs[i].function));
    }
    spectrum.intervals = found.intervals > 0 ? found.intervals : spectrum.eigenfunctions[0].mesh().intervals();
    spectrum.error_estimates = std::move(found.estimates);
    return spectrum;
}

}  // namespace

double EigenTask::eigenvalue(double mu) const {
    return std::copysign(std::pow(std::abs(mu), 1.0 / problem->shape().eigenvalue_power), mu);
}

std::vector<double> EigenTask::differences(const std::vector<EigenPair>& best,
                                           const std::vector<EigenPair>& other) const {
    const auto value = [&](double mu) { return eigenvalue(snapped(*this, mu)); };
    const double spacing = best.size() > 1 ? mean_spacing(best, value) : eigenvalue(asymptotics.unit);
    std::vector<double> found;
    for (std::size_t i = 0; i < count; ++i) {
        const double size =
            std::max({std::abs(value(best[i].mu.real())), spacing, 1e-3 * eigenvalue(asymptotics.unit)});
        found.push_back(std::abs(value(best[i].mu.real()) - value(other[i].mu.real())) / size);
    }
    return found;
}

Spectrum eigenvalues(const Problem& problem, std::size_t count, const SolveOptions& options) {
    if (problem.shape().eigenvalue_power == 0) {
        throw InputError("this problem names no eigenvalue: use \"bvplab solve\", or bvplab::solve() from C++");
    }
    if (count == 0 || count > most_eigenvalues)
        throw InputError(fmt::format("the count of eigenvalues must be from 1 to the limit of {}", most_eigenvalues));
    require_eigenproblem(problem, problem.features());
    [[maybe_unused]] const Methods named_methods_exist(options);
    SolveOptions without_nonlinear = options;
    without_nonlinear.nonlinear.clear();
    Run run(problem, without_nonlinear);
    const EigenTask task{&problem, count, asymptotics(problem)};
    if (task.asymptotics.oscillates_below) {
        const bool is_imaginary = problem.shape().eigenvalue_power % 2 == 0;
        return {
            {Status::not_applicable,
             fmt::format(
                 "{}: the solutions oscillate however negative {}{} is. Check its sign: -y'' = lambda*y has a lowest "
                 "eigenvalue, and y'' = lambda*y has none",
                 is_imaginary ? "the spectrum is complex" : "the spectrum has no lowest eigenvalue",
                 is_imaginary ? "the power of " : "", problem.shape().unknowns[0].name)}};
    }
    Spectrum spectrum = spectrum_of(task, search(run, task, true));
    spectrum.method = run.methods.names();
    spectrum.method.nonlinear.clear();
    spectrum.work = run.work;
    return spectrum;
}

}  // namespace bvplab

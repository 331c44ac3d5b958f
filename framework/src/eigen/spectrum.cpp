// The order of an eigenvalue computation.
#include "eigen/spectrum.hpp"

#include "analysis/end_models.hpp"
#include "checks/gate.hpp"
#include "eigen/guide.hpp"
#include "eigen/own_algorithm.hpp"
#include "search/reference.hpp"
#include "transforms/counted.hpp"
#include "transforms/fixed_eigenvalue.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// Polishing on a fixed mesh takes its errors from the guide, which should therefore be better than any such mesh.
constexpr double guide_tolerance = 1e-8;

Outcome no_lowest_eigenvalue(const ProblemShape& shape) {
    const bool is_imaginary = shape.eigenvalue_power % 2 == 0;
    return {Status::not_applicable,
            fmt::format("{}: the solutions oscillate however negative {}{} is. Check its sign: -y'' = lambda*y has a "
                        "lowest eigenvalue, and y'' = lambda*y has none",
                        is_imaginary ? "the spectrum is complex" : "the spectrum has no lowest eigenvalue",
                        is_imaginary ? "the power of " : "", shape.unknowns[0].name)};
}

/// Chooses the method for the task's problem, and analyses that.
Outcome prepare(Run& run, const EigenTask& task) {
    const auto fixed = with_fixed_eigenvalue(*task.problem, task.unit);
    Outcome outcome = run.choose_method(*fixed);
    if (outcome.solved()) run.look_at(*fixed);
    return outcome;
}

bool has_affine_pencil(Run& run, const EigenTask& task) {
    // Over fewer steps than twice the states, a shot with Euler's method is affine too.
    const std::size_t intervals = 8 + 2 * std::min<std::size_t>(task.problem->state_count(), 16);
    return Pencil(run, run.methods.discretization(), task, Mesh::uniform(*task.problem, intervals)).is_affine();
}

/// Searches the problem without the slivers at its singular ends, if it has such, and maps the functions back.
Eigenpairs search_trimmed(Run& run, const EigenTask& task) {
    const double tolerance = run.options->tolerance;
    const double highest = task.unit * std::pow(static_cast<double>(task.count), 1 / task.asymptotics.exponent);
    const std::vector<Trim> trims = run.traits().refines_as_a_whole
                                        ? std::vector<Trim>()
                                        : find_trims(*task.problem, run.analysis.singular_sides, highest, tolerance);
    if (trims.empty()) return search_adaptively(run, task);
    const TrimmedProblem trimmed(*task.problem, trims);
    EigenTask inner = task;
    inner.problem = &trimmed;
    if (Outcome outcome = prepare(run, inner); !outcome.solved()) return {std::move(outcome)};
    double error = 0;
    for (const Trim& trim : trims) {
        run.analysis.resolve_beside(trim.cut, std::abs(trim.cut - trim.end));
        error += trim.error;
    }
    Eigenpairs found = search_adaptively(run, inner);
    if (!found.has_values()) return found;
    for (std::size_t i = 0; i < task.count; ++i) {
        found.pairs[i].function = trimmed.extended(found.pairs[i].function, tolerance);
        found.estimates[i] += error;
    }
    if (std::ranges::max(found.estimates) > tolerance)
        static_cast<Outcome&>(found) = eigenvalue_shortfall(found, tolerance);
    return found;
}

Eigenpairs consult_reference(Run& run, const EigenTask& task, bool is_guide);

// NOLINTBEGIN(misc-no-recursion): the reference method consults nobody
Eigenpairs find_spectrum(Run& run, const EigenTask& task) try {
    if (Outcome outcome = prepare(run, task); !outcome.solved()) return {std::move(outcome)};
    if (has_affine_pencil(run, task)) {
        Eigenpairs found = run.has_fixed_mesh() ? search_on_fixed_mesh(run, task) : search_trimmed(run, task);
        pass_gate(run, task, found, [&] { return consult_reference(run, task, false); });
        return found;
    }
    Eigenpairs guide = consult_reference(run, task, true);
    if (!guide.has_values()) return guide;
    Eigenpairs found = polish_spectrum(run, task, guide);
    pass_gate(run, task, found, [&] { return guide; });
    if (found.solved()) {
        const std::string guide_name =
            run.methods.reference_for(*with_fixed_eigenvalue(*task.problem, task.unit), guide_tolerance);
        found.message = fmt::format("{} refines the eigenvalues of {}, whose eigenfunctions these are",
                                    run.methods.names().discretization, guide_name);
    }
    return found;
} catch (const PencilFailure& failure) {
    return {failure.outcome};
}

Eigenpairs consult_reference(Run& run, const EigenTask& task, bool is_guide) {
    std::optional<SolveOptions> options = reference_options(run, *with_fixed_eigenvalue(*task.problem, task.unit));
    if (!options || run.is_consulted)
        return {{Status::not_applicable, "this method can only refine eigenvalues, and no other can find them"}};
    if (is_guide && run.has_fixed_mesh()) options->tolerance = guide_tolerance;
    Run other(*task.problem, *options, run.meter.ledger());
    other.is_consulted = true;
    return find_spectrum(other, task);
}
// NOLINTEND(misc-no-recursion)

EigenTask task_for(const SpectrumMeasure& measure, const Asymptotics& far_out) {
    return {measure, far_out, Envelope(*with_fixed_eigenvalue(*measure.problem, 0))};
}

/// The eigenfunctions come from the default method, whose eigenvalues are then a second opinion.
void add_functions(Run& run, EigenTask task, OwnEigenvalues& own) {
    SolveOptions options = *run.options;
    options.discretization.clear();
    options.registry = &run.methods.bundled();
    if (own.is_trusted) task.guide = own.pairs;
    Run other(*task.problem, options, run.meter.ledger());
    Eigenpairs opinion = find_spectrum(other, task);
    if ((!opinion.solved() || !opinion.message.empty()) && can_guide(task, task.guide)) {
        task.guide.clear();
        opinion = find_spectrum(other, task);
    }
    if (!opinion.has_values()) {
        static_cast<Outcome&>(own) = std::move(opinion);
        return;
    }
    for (std::size_t i = 0; i < task.count; ++i) own.pairs[i].function = opinion.pairs[i].function;
    own.message =
        opinion.solved() ? opinion.message : "the eigenvalues meet the tolerance, but the eigenfunctions may not";
    hold_against_opinion(run, task, own, opinion, own.method.discretization);
}

Spectrum spectrum_of(const SpectrumMeasure& task, Eigenpairs found) {
    Spectrum spectrum{{found.status, std::move(found.message)}};
    if (!found.has_values()) return spectrum;
    const ProblemShape& shape = task.problem->shape();
    const bool is_even = shape.eigenvalue_power % 2 == 0;
    const double lowest = found.pairs[0].mu.real();
    if (is_even && task.eigenvalue(lowest) < -std::fmax(found.estimates[0] * task.mean_spacing(found.pairs), 0)) {
        return {{Status::not_applicable, fmt::format("the spectrum is complex: {0}^{1} = {2:.6g} has no real root. "
                                                     "Write {0} for {0}^{1} to get those values",
                                                     shape.unknowns[0].name, shape.eigenvalue_power, lowest)}};
    }
    for (std::size_t i = 0; i < task.count; ++i) {
        const double value = task.eigenvalue(found.pairs[i].mu.real());
        spectrum.eigenvalues.push_back(is_even ? std::max(value, 0.0) : value);
        spectrum.eigenfunctions.push_back(std::move(found.pairs[i].function));
    }
    spectrum.intervals = found.intervals;
    spectrum.error_estimates = std::move(found.estimates);
    return spectrum;
}

}  // namespace

Spectrum standard_spectrum(const Problem& problem, std::size_t count, const SolveOptions& options, Ledger& ledger) {
    const auto counted = options.count_evaluations ? std::make_unique<CountedProblem>(problem, ledger.work) : nullptr;
    const Problem& subject = counted ? *counted : problem;
    [[maybe_unused]] const Methods named_methods_exist(problem, options);
    SolveOptions without_nonlinear = options;
    without_nonlinear.nonlinear.clear();
    Run run(subject, without_nonlinear, ledger);

    const Asymptotics far_out = asymptotics(subject);
    if (far_out.oscillates_below) return {no_lowest_eigenvalue(problem.shape())};
    const SpectrumMeasure measure{&subject, count, far_out.unit};
    std::optional<OwnEigenvalues> own = find_by_own_algorithm(run, measure);
    if (own && own->solved() && !(options.values_only && own->is_trusted))
        add_functions(run, task_for(measure, far_out), *own);
    if (own && !own->solved() && options.discretization.empty()) own.reset();
    Spectrum spectrum =
        spectrum_of(measure, own ? Eigenpairs(std::move(*own)) : find_spectrum(run, task_for(measure, far_out)));
    if (options.values_only) spectrum.eigenfunctions.clear();
    spectrum.method = own ? own->method : run.methods.names();
    spectrum.method.nonlinear.clear();
    spectrum.work = ledger.work;
    spectrum.checking = ledger.checking;
    spectrum.mesh = run.mesh;
    return spectrum;
}

}  // namespace bvplab

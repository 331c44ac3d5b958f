#include "study/runner.hpp"

#include "commands/solving.hpp"
#include "measure/timing.hpp"
#include "study/card.hpp"
#include "study/record_fields.hpp"

#include <ctime>

namespace harness {
namespace {

/// An error above this and the tolerance is worth asking whether it is the distance to another solution.
constexpr double far_from_truth = 1e-3;

Json failure(const std::string& message) { return {{"status", "failed"}, {"message", message}}; }

/// What every run that has ended says of itself.
template <class Answer>
Json outcome_fields(const PlannedRun& run, const Answer& answer) {
    Json fields{{"status", status_word(answer)}, {"message", answer.message}};
    if (run.nonlinear.empty() && !answer.method.nonlinear.empty()) fields["nonlinear"] = answer.method.nonlinear;
    if (run.linear.empty() && !answer.method.linear.empty()) fields["linear"] = answer.method.linear;
    if (answer.solved()) fields.update(work_fields(answer.work, answer.checking));
    return fields;
}

/// For the double-mesh principle: the same methods, with each interval of `mesh` bisected.
bvplab::SolveOptions bisected(bvplab::SolveOptions options, const bvplab::Mesh& mesh) {
    const bvplab::Mesh halved = mesh.halved();
    options.nodes.assign(halved.nodes().begin(), halved.nodes().end());
    options.intervals = 0;
    options.mesh.clear();
    options.record_residuals = false;
    return options;
}

double seconds_since(std::clock_t start) { return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC; }

}  // namespace

Runner::Runner(const Plan& plan, std::size_t subject, const bvplab::Registry& registry)
    : plan_(&plan),
      subject_(&plan.subjects[subject]),
      registry_(&registry),
      problem_(subject_->source->make(subject_->reading)) {}

const Truth& Runner::truth() { return truth_ ? *truth_ : truth_.emplace(*problem_, &registry_->bundled()); }

const TrueSpectrum& Runner::true_spectrum() {
    return true_spectrum_ ? *true_spectrum_
                          : true_spectrum_.emplace(*problem_, plan_->request.eigenvalues, &registry_->bundled());
}

bvplab::SolveOptions Runner::options_for(const PlannedRun& run) const {
    const auto unless_none = [](const std::string& name) { return name == "none" ? "" : name; };
    const std::size_t size = problem_->quantity_count() * problem_->quantity_count();
    return {.tolerance = run.intervals > 0 ? 1e-6 : run.tolerance,
            .intervals = run.intervals,
            .discretization = run.discretization,
            .nonlinear = unless_none(run.nonlinear),
            .linear = unless_none(run.linear),
            .max_intervals = std::min(plan_->request.max_intervals, std::max<std::size_t>(16, 4'000'000 / size)),
            .estimate_error = false,
            .registry = registry_,
            .mesh = run.mesh};
}

bool Runner::is_another_solution(const bvplab::Solution& solution, double error, double tolerance) {
    if (problem_->shape().linear || !(error > std::max(2 * tolerance, far_from_truth))) return false;
    const bvplab::Result near =
        solve(*problem_, {.tolerance = 1e-8, .start = &solution, .registry = &registry_->bundled()});
    return near.solved() && truth().error(near.solution).value_or(TrueError()).largest > far_from_truth;
}

Json Runner::measure_solution(const PlannedRun& run, const bvplab::SolveOptions& options) {
    const std::clock_t start = std::clock();
    const bvplab::Result result = solve(*problem_, options);
    first_seconds_ = seconds_since(start);
    Json fields = outcome_fields(run, result);
    if (!result.solved()) return fields;
    std::optional<Truth> double_mesh;
    if (run.is_double_mesh) {
        bvplab::SolveOptions finer = bisected(options, result.mesh);
        finer.start = &result.solution;
        bvplab::Result other = solve(*problem_, finer);
        if (!other.solved()) return failure("on the bisected mesh, " + other.message);
        double_mesh.emplace(*problem_, std::move(other.solution));
    }
    const Truth& reference = double_mesh ? *double_mesh : truth();
    fields.update(solution_fields(*problem_, reference, result));
    if (run.with_profile) fields["profile"] = error_profile(reference, result.solution);
    if (run.with_curve) fields["curve"] = own_curve(result.solution);
    if (run.intervals == 0 && is_another_solution(result.solution, fields["error"].get<double>(), run.tolerance)) {
        fields.erase("error");
        fields.update(
            failure("it found another solution than the one that errors are measured against. A [guess] picks one"));
    }
    return fields;
}

Json Runner::measure_spectrum(const PlannedRun& run, const bvplab::SolveOptions& options) {
    const std::size_t count = plan_->request.eigenvalues;
    const std::clock_t start = std::clock();
    const bvplab::Spectrum spectrum = eigenvalues(*problem_, count, options);
    first_seconds_ = seconds_since(start);
    Json fields = outcome_fields(run, spectrum);
    if (!spectrum.solved()) return fields;
    if (!run.is_double_mesh) {
        fields.update(spectrum_fields(true_spectrum(), spectrum));
        return fields;
    }
    bvplab::Spectrum other = eigenvalues(*problem_, count, bisected(options, spectrum.mesh));
    if (!other.solved()) return failure("on the bisected mesh, " + other.message);
    fields.update(spectrum_fields(TrueSpectrum(std::move(other)), spectrum));
    return fields;
}

Json Runner::measure(const PlannedRun& run, const std::function<void()>& hush) {
    const bvplab::SolveOptions options = options_for(run);
    bvplab::SolveOptions counting = options;
    counting.count_evaluations = counting.record_residuals = true;
    Json fields;
    try {
        fields = subject_->is_eigenproblem ? measure_spectrum(run, counting) : measure_solution(run, counting);
    } catch (const bvplab::InputError& error) {
        return failure(error.what());
    }
    if (fields["status"] != "solved") return fields;
    hush();
    double least_checking = HUGE_VAL;
    const auto solve_again = [&] {
        const double checking = subject_->is_eigenproblem
                                    ? eigenvalues(*problem_, plan_->request.eigenvalues, options).checking.seconds
                                    : solve(*problem_, options).checking.seconds;
        least_checking = std::min(least_checking, checking);
        return checking;
    };
    const Timing timing = time_with_benchmark(solve_again, first_seconds_);
    fields.update({{"seconds", rounded(timing.seconds, 4)},
                   {"seconds_spread", rounded(timing.spread, 2)},
                   {"checking_seconds", rounded(least_checking, 3)}});
    return fields;
}

Json Runner::describe() {
    Json card = statement_fields(*subject_, *problem_);
    card.update(subject_->is_eigenproblem ? truth_fields(*problem_, true_spectrum(), plan_->request.eigenvalues)
                                          : truth_fields(*problem_, truth()));
    return card;
}

}  // namespace harness

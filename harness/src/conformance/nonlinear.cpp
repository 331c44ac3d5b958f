#include "conformance/trials.hpp"

#include <bvplab/internal/methods.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace harness {
namespace {

using bvplab::NonlinearSolver;
using bvplab::Outcome;

/// Passes each task on, and looks at every claim of success before the framework's own check can hide a false one.
class Auditor final : public NonlinearSolver {
public:
    Auditor(std::unique_ptr<NonlinearSolver> inner, Fault& fault) : inner_(std::move(inner)), fault_(&fault) {}

    [[nodiscard]] std::optional<std::string> why_not(const bvplab::DiscreteSystem& system) const override {
        return inner_->why_not(system);
    }

    [[nodiscard]] Outcome solve(bvplab::NonlinearTask& task, std::span<double> u) override {
        Outcome outcome = inner_->solve(task, u);
        if (!outcome.solved() && outcome.message.empty())
            *fault_ = "it failed without a message. Say what happened in the Outcome";
        if (!outcome.solved()) return outcome;
        std::vector<double> r(u.size());
        std::vector<double> correction(u.size());
        const Outcome linearized = task.linearize(u, r);
        if (linearized.status == bvplab::Status::not_finite) {
            *fault_ =
                "it claimed success where the residual is not finite. Test so that NaN fails, or let "
                "NonlinearTask::finish() decide";
        } else if (linearized.solved() && task.solve(r, correction).solved()) {
            task.rescale(u, correction);
            const double distance = task.norm(correction);
            if (distance > std::max(100 * task.tolerance(), 1e-7)) {
                *fault_ = fmt::format(
                    "it claimed success a relative {:.1e} away from a root. Return success only when "
                    "NonlinearTask::finish() does",
                    distance);
            }
        }
        return outcome;
    }

private:
    std::unique_ptr<NonlinearSolver> inner_;
    Fault* fault_;
};

using Judge = std::function<Fault(const bvplab::Problem&, const bvplab::SolveOptions&, const bvplab::Result&)>;

/// Runs `judge` with each kind of discrete system that the solver takes.
Fault audit(const Candidate& candidate, const Judge& judge, const Trial& trial) {
    Fault fault;
    bvplab::Registry audited = candidate.registry->bundled();
    audited.add({{"audited-solver", ""}, bvplab::Factory<NonlinearSolver>([&](const bvplab::Options&) {
                     return std::make_unique<Auditor>(
                         bvplab::create<NonlinearSolver>(*candidate.registry, candidate.method), fault);
                 })});
    for (const char* discretization : {"fd", "shooting:integrator=rk4", "collocation"}) {
        const bvplab::SolveOptions options{.intervals = 10,
                                           .discretization = discretization,
                                           .nonlinear = "audited-solver",
                                           .linear = "sparse-lu",
                                           .estimate_error = false,
                                           .registry = &audited};
        const bvplab::Result result = solve(*trial.problem, options);
        if (result.status == bvplab::Status::not_applicable) continue;
        if (!fault) fault = judge(*trial.problem, options, result);
        if (!fault) continue;
        return shown_by(fmt::format("with {}, {}", discretization, *fault), "solve", candidate, trial,
                        fmt::format("--discretization {} --nonlinear {} --linear sparse-lu --intervals {} --trace",
                                    discretization, shell_word(candidate.method), options.intervals));
    }
    return std::nullopt;
}

Fault takes_some(const Candidate& candidate) {
    const auto is_taken = [](const auto&... /*ignored*/) { return Fault("taken"); };
    if (std::ranges::any_of(solvable_trials(),
                            [&](const Trial& trial) { return audit(candidate, is_taken, trial).has_value(); }))
        return std::nullopt;
    return "why_not() refuses every trial system, so nothing can be checked";
}

Fault agrees_with_newton(const bvplab::Problem& problem, bvplab::SolveOptions options, const bvplab::Result& result) {
    if (!result.solved()) return "it did not converge: " + result.message;
    options.nonlinear = "newton";
    const bvplab::Result usual = solve(problem, options);
    for (const double x : result.solution.mesh().nodes()) {
        const double difference = usual.solved() ? std::abs(result.solution(x) - usual.solution(x)) : 0;
        if (!(difference < 1e-8))
            return fmt::format(
                "its root differs from newton's by {:.1e}. Iterate until NonlinearTask::tolerance() is met",
                difference);
    }
    return std::nullopt;
}

}  // namespace

std::vector<Check> nonlinear_checks(const Candidate& candidate) {
    const auto stays_unsolved = [](const bvplab::Problem&, const bvplab::SolveOptions&, const bvplab::Result& result) {
        return result.solved() ? Fault("it claimed success") : std::nullopt;
    };
    const auto is_repeated = [](const bvplab::Problem& problem, const bvplab::SolveOptions& options,
                                const bvplab::Result&) { return repeats(problem, options); };
    std::vector<Check> checks{{"takes some of the trial systems", [=] { return takes_some(candidate); }}};
    const std::vector<Trial> trials = solvable_trials();
    // On a fixed mesh the resonant problem does have one solution.
    std::vector<Trial> unsolvable = unsolvable_trials();
    unsolvable.pop_back();
    add_checks(checks, "converges to the root", trials, std::bind_front(audit, candidate, agrees_with_newton));
    add_checks(checks, "honest failure on unsolvable systems", unsolvable,
               std::bind_front(audit, candidate, stays_unsolved));
    add_checks(checks, "repeatability", trials, std::bind_front(audit, candidate, is_repeated));
    return checks;
}

}  // namespace harness

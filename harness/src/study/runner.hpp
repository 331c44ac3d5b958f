#pragma once

#include "measure/truth.hpp"
#include "study/plan.hpp"

namespace harness {

/// Does the runs of one subject, in a worker.
class Runner {
public:
    Runner(const Plan& plan, std::size_t subject, const bvplab::Registry& registry);

    /// The fields of a record that the run itself gives. It calls `hush` before it times anything.
    [[nodiscard]] Json measure(const PlannedRun& run, const std::function<void()>& hush);
    /// The fields of the subject's line in context.jsonl.
    [[nodiscard]] Json describe();

private:
    [[nodiscard]] const Truth& truth();
    [[nodiscard]] const TrueSpectrum& true_spectrum();
    [[nodiscard]] bvplab::SolveOptions options_for(const PlannedRun& run) const;
    [[nodiscard]] Json measure_solution(const PlannedRun& run, const bvplab::SolveOptions& options);
    [[nodiscard]] Json measure_spectrum(const PlannedRun& run, const bvplab::SolveOptions& options);
    /// Whether the default method, started from a solution far from the truth, stays away from it too.
    [[nodiscard]] bool is_another_solution(const bvplab::Solution& solution, double error, double tolerance);

    const Plan* plan_;
    const Subject* subject_;
    const bvplab::Registry* registry_;
    std::unique_ptr<bvplab::Problem> problem_;
    std::optional<Truth> truth_;
    std::optional<TrueSpectrum> true_spectrum_;
    double first_seconds_ = 0;  ///< Of the last run's first solve.
};

}  // namespace harness

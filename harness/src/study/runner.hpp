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
    [[nodiscard]] Json solution_fields(const PlannedRun& run, const bvplab::Result& result);
    /// Whether the default method, started from a solution far from the truth, stays away from it too.
    [[nodiscard]] bool is_another_solution(const bvplab::Solution& solution, double error, double tolerance);
    [[nodiscard]] Json spectrum_fields(const bvplab::Spectrum& spectrum);

    const Plan* plan_;
    const Subject* subject_;
    const bvplab::Registry* registry_;
    bvplab::Registry trusted_;  ///< The bundled plugins, from which the finer solves come.
    std::unique_ptr<bvplab::Problem> problem_;
    std::optional<Truth> truth_;
    std::optional<TrueSpectrum> true_spectrum_;
};

}  // namespace harness

#include "posed/derived.hpp"

#include "core/solution_algebra.hpp"
#include "posed/answers.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

constexpr int most_tightenings = 3;
/// The difference from the finer mesh is at least half of the error, even at order 1.
constexpr double share_of_difference = 0.5;
/// A tighter solve aims this far below what would just do, since the errors so far may have been far below theirs.
constexpr double tightening_margin = 0.03;
constexpr double tightest = 1e-14;
/// A part is zero if it is below this share of the terms that cancel in it.
constexpr double zero_share = 1e-11;
constexpr double most_blur = 1e-4;
/// A relative disturbance to which the answer still responds linearly.
constexpr double disturbance = 1e-7;

Solution disturbed(const Problem& problem, const Solution& solution, const PerQuantity& scales) {
    const std::span<const double> all = coefficients_of(solution);
    std::vector<double> coefficients(all.begin(), all.end());
    const std::size_t terms = solution.series(0, 0).size();
    for (std::size_t i = 0; i < coefficients.size() / terms; ++i)
        coefficients[i * terms] += disturbance * (1 + scattered(i)) * scales[i % problem.state_count()];
    std::vector<double> unknowns(solution.unknowns().begin(), solution.unknowns().end());
    for (std::size_t i = 0; i < unknowns.size(); ++i) unknowns[i] += disturbance * scales[problem.state_count() + i];
    return {problem, solution.mesh(), std::move(coefficients), unknowns};
}

/// The relative error of each part. It is 0 for one that is zero, or has no value anyway.
std::vector<double> errors_of(const Posing& posing, Stage& stage, const PosedAnswer& answer) {
    const Solution finer = stage.on_halved_mesh();
    const std::size_t parts = posing.problem->state_count() + answer.outputs.size();
    if (finer.empty()) return std::vector(parts, infinity);
    const CheckingScope checking(*posing.ledger);
    const std::vector<Gap> gaps =
        gaps_between(answer, posing.map_back(finer), std::min(posing.options->tolerance, most_blur));
    std::vector<double> errors(parts);
    std::vector<double> zeros;
    for (std::size_t i = 0; i < parts; ++i) {
        errors[i] = gaps[i].apart > 0 ? gaps[i].apart / share_of_difference / gaps[i].size : 0;
        if (errors[i] <= posing.options->tolerance) continue;
        if (zeros.empty()) zeros = sizes_of_zero(posing, stage, answer);
        if (std::max(gaps[i].apart, gaps[i].size) <= zeros[i]) errors[i] = 0;
    }
    return errors;
}

void refuse_inaccurate(const Posing& posing, Stage& stage, PosedAnswer& answer, const std::vector<double>& errors) {
    const double tolerance = posing.options->tolerance;
    const std::size_t states = posing.problem->state_count();
    Accuracy& accuracy = stage.found.accuracy;
    for (std::size_t i = 0; i < errors.size(); ++i) {
        const bool is_function = i < states || answer.outputs[i - states].kind == Output::Kind::algebraic_function;
        if (is_function) accuracy.error = std::max(accuracy.error, errors[i]);
        if (errors[i] <= tolerance) continue;
        const std::string cause = std::isinf(errors[i]) ? "no finer mesh confirms it"
                                                        : fmt::format("it reaches only a relative {:.1e}", errors[i]);
        if (!is_function) withdraw(answer.outputs[i - states], cause);
        if (is_function && stage.found.solved())
            stage.found.end_with(
                {Status::tolerance_not_met, fmt::format("the tolerance {:g} was not met by {}: {}", tolerance,
                                                        part_name(*posing.problem, answer, i), cause)},
                true);
    }
}

}  // namespace

std::vector<double> sizes_of_zero(const Posing& posing, const Stage& stage, const PosedAnswer& answer) {
    std::vector<double> sizes;
    for (const Gap& gap :
         gaps_between(answer, posing.map_back(disturbed(stage.problem(), stage.found.solution, stage.scales()))))
        sizes.push_back(zero_share / disturbance * gap.apart);
    return sizes;
}

PosedAnswer confirmed_answer(const Posing& posing, std::unique_ptr<Stage>& stage) {
    for (int tightening = 0;; ++tightening) {
        PosedAnswer answer = posing.map_back(stage->found.solution);
        const std::vector<double> errors = errors_of(posing, *stage, answer);
        const double excess = std::ranges::max(errors) / posing.options->tolerance;
        std::unique_ptr<Stage> tighter;
        // What rounding refuses, a tolerance half way there may still reach.
        const double reached = std::min(stage->tolerance(), stage->found.accuracy.total() / tightening_margin);
        const double wanted = std::max(tightest, tightening_margin * reached / excess);
        for (const double tolerance : {wanted, std::sqrt(wanted * stage->tolerance())}) {
            if (excess <= 1 || tightening == most_tightenings || tolerance > stage->tolerance() / 2 ||
                (tighter && tighter->found.solved()))
                break;
            posing.note(fmt::format("what is computed from the solution needs a tolerance of {:.0e}", tolerance));
            tighter =
                std::make_unique<Stage>(posing, stage->ends(), posing.options_at(tolerance), stage->found.solution);
        }
        if (!tighter || !tighter->found.solved() || !tighter->found.message.empty()) {
            refuse_inaccurate(posing, *stage, answer, errors);
            return answer;
        }
        tighter->found.message = stage->found.message;
        stage = std::move(tighter);
    }
}

}  // namespace bvplab

#include "search/candidates.hpp"

#include "checks/gate.hpp"
#include "search/reference.hpp"

namespace bvplab {
namespace {

/// A method whose error was underestimated is asked for this share of what would just do, while its error halves.
constexpr double retry_share = 0.5;
constexpr double most_tightening = 0.01;
constexpr int most_retries = 2;

}  // namespace

Attempt checked_attempt(Run& run, const Problem& problem, const Attempt& start, Goal goal) {
    const SecondOpinion ask = [&](const Solution& nearby) { return consult_reference(run, problem, nearby); };
    if (!run.is_reference()) {
        goal.find_zeros = [&](const Solution& solution, const Accuracy& accuracy) {
            return find_zeros(run, problem, solution, accuracy.worst_quantity);
        };
    }
    run.scales_of_zeros.clear();
    Attempt found = attempt(run, problem, start, goal);
    Passage passage = pass_gate(run, problem, found, ask);
    for (int retry = 0; passage == Passage::underestimated && retry < most_retries; ++retry) {
        goal.tolerance *= std::max(most_tightening, retry_share * run.options->tolerance / found.accuracy.error);
        Attempt finer = attempt(run, problem, found, goal);
        if (!finer.solved()) break;
        passage = pass_gate(run, problem, finer, ask);
        if (!finer.solved() && !(finer.accuracy.error < found.accuracy.error / 2)) break;
        found = std::move(finer);
    }
    return found;
}

Attempt step_on_the_way(Run& run, const Problem& problem, const Attempt& start, double tolerance) {
    Attempt found = attempt(run, problem, start, {tolerance, Footing::tentative, true});
    check_for_poles(run, problem, found);
    return found;
}

}  // namespace bvplab

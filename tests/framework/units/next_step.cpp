#include "meshing/next_step.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace bvplab {
namespace {

using Stage = Round::Stage;

Round solved(double local, std::size_t intervals = 20) {
    return {.stage = Stage::solved, .intervals = intervals, .local = local, .power = 4};
}

Round estimated(double error, double rounding = 1e-15, std::size_t intervals = 20) {
    Round round = solved(0.5, intervals);
    round.stage = Stage::estimated;
    round.error = error;
    round.rounding = rounding;
    return round;
}

Round failed(Status failure = Status::not_converged) { return {.intervals = 20, .failure = failure}; }

Step step_after(const std::vector<Round>& history, const RefinementPolicy& policy = {}) {
    return next_step(history, policy);
}

Action action_after(const std::vector<Round>& history, const RefinementPolicy& policy = {}) {
    return next_step(history, policy).action;
}

TEST(NextStep, RefinesUntilTheLocalErrorsMeetTheirTarget) {
    EXPECT_EQ(action_after({solved(50)}), Action::refine);
    EXPECT_EQ(action_after({solved(50), solved(0.9)}), Action::estimate);
}

TEST(NextStep, CostlyMeshesThatCannotReachTheTargetAreNotRefinedBlindly) {
    Round round = solved(1e4, 50000);
    EXPECT_EQ(action_after({round}), Action::refine);
    round.effort = RefinementPolicy().most_effort / 2;
    EXPECT_EQ(action_after({round}), Action::estimate_anyway);
    round.local = 10;
    EXPECT_EQ(action_after({round}), Action::refine);
}

TEST(NextStep, SmallLocalErrorsDoNotExcuseAMeshThatStepsOverSomething) {
    Round round = solved(1e-9);
    round.stage = Stage::inadequate;
    EXPECT_EQ(action_after({round}), Action::refine);
    round = estimated(1e-9);
    round.is_adequate = false;
    EXPECT_EQ(action_after({round}), Action::refine);
}

TEST(NextStep, AcceptsOnlyIfTheEstimateAndTheRoundingAreBothWithinTheTolerance) {
    EXPECT_EQ(action_after({estimated(9e-7, 9e-7)}), Action::accept);
    EXPECT_NE(action_after({estimated(2e-6, 1e-15)}), Action::accept);
    EXPECT_NE(action_after({estimated(1e-15, 2e-6)}), Action::accept);
    EXPECT_NE(action_after({estimated(not_a_number)}), Action::accept);
}

TEST(NextStep, AMissLowersTheTargetInProportion) {
    const MeshChange near = step_after({estimated(1e-5)}).change;
    const MeshChange far = step_after({estimated(1e-4)}).change;
    EXPECT_LT(near.target, 0.5 / 10);
    EXPECT_NEAR(far.target, near.target / 10, 1e-12);
    EXPECT_EQ(near.least, 1);
}

TEST(NextStep, ASecondMissRefinesEverywhere) {
    EXPECT_GT(step_after({estimated(1e-4), estimated(1e-5)}).change.least, 1);
}

TEST(NextStep, CoarsensAtFirstButNotAfterASetback) {
    EXPECT_LT(step_after({solved(50)}).change.least, 1);
    EXPECT_EQ(step_after({solved(50), solved(60), solved(55)}).change.least, 1);
    EXPECT_EQ(step_after({estimated(1e-5), solved(50)}).change.least, 1);
}

TEST(NextStep, StopsAtTheRoundingFloorWhenFinerMeshesNoLongerHelp) {
    std::vector<Round> history;
    for (int i = 1; i < RefinementPolicy().rounding_patience; ++i) {
        history.push_back(estimated(3e-5, 1e-5));
        EXPECT_EQ(action_after(history), Action::refine);
    }
    history.push_back(estimated(3e-5, 1e-5));
    EXPECT_EQ(action_after(history), Action::stop_rounding);
}

TEST(NextStep, StopsWhenAnErrorFarAboveRoundingDoesNotFall) {
    EXPECT_EQ(action_after(std::vector(3, estimated(1e-3))), Action::refine);
    EXPECT_EQ(action_after(std::vector(5, estimated(1e-3))), Action::stop_stalled);
}

TEST(NextStep, AnErrorWithoutADigitMayStayUntilTheMeshResolvesTheSolution) {
    EXPECT_EQ(action_after(std::vector(8, estimated(1))), Action::refine);
}

TEST(NextStep, LocalErrorsThatDoNotFallEndInAnEstimateIfOneIsNeeded) {
    EXPECT_EQ(action_after(std::vector(5, solved(50))), Action::estimate_anyway);
    EXPECT_EQ(action_after(std::vector(5, solved(50)), {.needs_estimate = false}), Action::stop_unsettled);
}

TEST(NextStep, StopsAtTheLimitOfTheMesh) {
    EXPECT_EQ(action_after({solved(50, 100)}, {.max_intervals = 100}), Action::estimate_anyway);
    EXPECT_EQ(action_after({estimated(1e-4, 0, 100)}, {.max_intervals = 100}), Action::stop_at_limit);
    EXPECT_EQ(action_after({estimated(1e-7, 0, 100)}, {.max_intervals = 100}), Action::accept);
}

// At order 4, twice the intervals gain a factor of 16.
TEST(NextStep, DoesNotPayForAMeshThatTheOrderShowsToBeInVain) {
    const auto action_for = [](double error, double effort) {
        Round round = estimated(error, 0, 500);
        round.effort = effort;
        return action_after({round}, {.max_intervals = 1000, .most_effort = 1});
    };
    EXPECT_EQ(action_for(1e-3, 0.5), Action::stop_at_limit);
    EXPECT_EQ(action_for(1e-5, 0.5), Action::refine);
    EXPECT_EQ(action_for(1e-3, 0.01), Action::refine);
}

TEST(NextStep, AFailureIsRetriedOnTheHalvedMeshAsOftenAsThePolicySays) {
    EXPECT_EQ(action_after({failed()}), Action::stop_failed);
    EXPECT_EQ(action_after({failed()}, {.retries_of_first_mesh = 1}), Action::halve);
    EXPECT_EQ(action_after({solved(50), failed()}, {.retries = 1}), Action::halve);
    EXPECT_EQ(action_after({solved(50), failed(), failed()}, {.retries = 1}), Action::stop_failed);
    EXPECT_EQ(action_after({solved(50), failed()}, {.max_intervals = 30}), Action::stop_failed);
}

TEST(NextStep, OneMeshMayBeSingularByChanceButNotTwo) {
    const RefinementPolicy policy{.retries_of_first_mesh = 6};
    EXPECT_EQ(action_after({failed(Status::singular)}, policy), Action::halve);
    EXPECT_EQ(action_after({failed(Status::singular), failed(Status::singular)}, policy), Action::stop_failed);
}

}  // namespace
}  // namespace bvplab

#include "discrete/convergence.hpp"
#include "discrete/ledger.hpp"

#include <gtest/gtest.h>

namespace bvplab {
namespace {

TEST(Convergence, ASmallCorrectionFromAGuessMustAlsoContract) {
    EXPECT_EQ(judge_correction({.size = 1e-8, .goal = 1e-6}), Convergence::not_yet);
    EXPECT_EQ(judge_correction({.size = 1e-8, .previous = 1e-4, .goal = 1e-6}), Convergence::reached);
    EXPECT_EQ(judge_correction({.size = 1e-8, .previous = 2e-8, .goal = 1e-6}), Convergence::stagnates);
    EXPECT_EQ(judge_correction({.size = 1e-8, .goal = 1e-6, .is_linear = true}), Convergence::reached);
    EXPECT_EQ(judge_correction({.size = 1e-8, .goal = 1e-6, .starts_solved = true}), Convergence::reached);
}

TEST(Convergence, TheSameCorrectionWithAFreshJacobianIsNoStagnation) {
    EXPECT_EQ(judge_correction({.size = 1e-4, .previous = 1.1e-4, .goal = 1e-6}), Convergence::stagnates);
    EXPECT_EQ(judge_correction({.size = 1e-4, .previous = 1.1e-4, .goal = 1e-6, .repeats = true}),
              Convergence::not_yet);
}

TEST(Convergence, NothingAboveTheGoalHasConverged) {
    EXPECT_EQ(judge_correction({1e-5, 1, 1e-6, true, true}), Convergence::not_yet);
    EXPECT_EQ(judge_correction({not_a_number, 1, 1e-6, true, true}), Convergence::not_yet);
}

TEST(Convergence, SlowLargeCorrectionsStagnateOnlyInALinearProblem) {
    EXPECT_EQ(judge_correction({.size = 0.1, .previous = 0.11, .goal = 1e-6}), Convergence::not_yet);
    EXPECT_EQ(judge_correction({.size = 0.1, .previous = 0.11, .goal = 1e-6, .is_linear = true}),
              Convergence::stagnates);
}

TEST(Convergence, OneQuantitysNoiseDoesNotExcuseAnother) {
    const PerQuantity scales{1, 1};
    EXPECT_TRUE(is_explained_by_rounding({1e-7, 0}, scales, 1e-10, {1e-7, 1e-16}));
    EXPECT_FALSE(is_explained_by_rounding({0, 1e-7}, scales, 1e-10, {1e-7, 1e-16}));
    EXPECT_FALSE(is_explained_by_rounding({1e-7, 0}, scales, 1e-10, {}));
}

TEST(IterationScales, ASmallQuantityKeepsItsOwnUnlessItIsNoisy) {
    const PerQuantity guessed{1, 1, 1};
    const PerQuantity scales = iteration_scales({1e-12, 1e-12, 0}, guessed, {1e-28, 1e-16, 0}, 1e-6);
    EXPECT_EQ(scales[0], 1e-12);
    EXPECT_GT(scales[1] * 1e-6, 1e-16);
    EXPECT_LE(scales[1], 1);
    EXPECT_EQ(scales[2], 1);
}

TEST(Ledger, CountsInnerSolvesOnceAndNestedChecksToo) {
    Ledger ledger;
    Meter outer(ledger, {});
    outer.count_mesh(10);
    {
        const CheckingScope checking(ledger);
        Meter inner(ledger, {});
        inner.count_mesh(10);
        const CheckingScope nested(ledger);
        inner.count_mesh(10);
    }
    outer.count_mesh(10);
    {
        const CheckingScope checking(ledger);
        outer.count_mesh(10);
    }
    EXPECT_EQ(ledger.work.meshes, 5U);
    EXPECT_EQ(ledger.checking.work.meshes, 3U);
}

TEST(Meter, IsExhaustedByEffortOrByFailures) {
    Ledger ledger;
    Meter costly(ledger, {.factorization = Meter::most_effort / 100});
    costly.count_factorization(99, BlockTridiagonalMatrix(1, 1));
    EXPECT_FALSE(costly.is_exhausted());
    costly.count_factorization(2, BlockTridiagonalMatrix(1, 1));
    EXPECT_TRUE(costly.is_exhausted());
    Meter failing(ledger, {});
    for (std::size_t i = 0; i <= Meter::most_failed_meshes; ++i) failing.count_failed_mesh();
    EXPECT_TRUE(failing.is_exhausted());
}

TEST(MaxIntervals, FallWithTheOrderAndWithTheMemoryOfAnInterval) {
    const auto most = [](double bytes, int order) { return default_max_intervals({.bytes = bytes}, {{order, order}}); };
    EXPECT_GT(most(100, 1), most(100, 2));
    EXPECT_GT(most(100, 2), most(100, 8));
    EXPECT_EQ(most(1e5, 8), 10 * most(1e6, 8));
    EXPECT_GT(most(1e12, 8), 0U);
}

}  // namespace
}  // namespace bvplab

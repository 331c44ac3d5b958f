#include "accuracy/difference.hpp"
#include "accuracy/estimate.hpp"
#include "accuracy/spectrum.hpp"
#include "support/sampled.hpp"

namespace bvplab {
namespace {

TEST(Richardson, RecoversBothErrorsOfAPurePower) {
    for (const int order : {1, 2, 5}) {
        const double coarse = std::pow(0.1, order);
        const double fine = std::pow(0.05, order);
        EXPECT_NEAR(coarser_error_factor(order) * (coarse - fine), coarse, 1e-15);
        EXPECT_NEAR(finer_error_factor(order) * (coarse - fine), fine, 1e-15);
        EXPECT_GT(cautious_error_factor(order), finer_error_factor(order));
    }
}

// Across the interval, t^power changes by 1 - gap^power from the first point sampled, and misses gap^power.
TEST(MissedShare, IsThePartOfAPowerBeforeTheFirstPoint) {
    EXPECT_NEAR(missed_share(0.5, 0.04) * (1 - 0.2), 0.2, 1e-15);
    EXPECT_GT(missed_share(0.1, 0.04), 2);
}

TEST(Difference, IsSeenBetweenTheNodes) {
    const auto bvp = problem("0, 1", "y' = 0", "y(0)");
    const Solution zero = sampled(*bvp, {[](double) { return 0.0; }}, 4);
    const Difference apart = difference(*bvp, sampled(*bvp, {[](double x) { return std::sin(4 * pi * x); }}, 4), zero);
    EXPECT_NEAR(apart.largest[0], 1, 0.05);
}

TEST(Difference, ANaNIsNotDropped) {
    const auto bvp = problem("0, 1", "y' = 0", "y(0)");
    const Solution broken = sampled(*bvp, {[](double x) { return x < 0.3 ? not_a_number : 1.0; }});
    EXPECT_EQ(difference(*bvp, broken, sampled(*bvp, {[](double) { return 1.0; }})).largest[0], infinity);
}

TEST(ErrorScales, AQuantityThatNothingTouchesKeepsItsOwnSize) {
    EXPECT_EQ(error_scales({1e-6}, {0}, {400}, {1e-13}, 1e-10)[0], 1e-6);
}

TEST(ErrorScales, ASmallDifferenceBorrowsOnlyWhatItsNoiseNeeds) {
    EXPECT_EQ(error_scales({1e-6}, {1}, {1}, {1e-22}, 1e-10)[0], 1e-6);
    const double scale = error_scales({1e-6}, {1}, {1}, {1e-16}, 1e-10)[0];
    EXPECT_GT(scale * 1e-10, 1e-16);
    EXPECT_LT(scale, 1e-3);
}

TEST(ErrorScales, NoiseDoesNotRaiseTheScaleOfAQuantityOfOrdinarySize) {
    EXPECT_EQ(error_scales({0.5}, {1}, {1}, {1e-3}, 1e-10)[0], 0.5);
}

TEST(ErrorScales, AZeroTakesWhatItInheritsOrElseTheGuess) {
    EXPECT_THAT(error_scales({0, 0}, {3, 0}, {7, 7}, {}, 1e-6), testing::ElementsAre(3, 7));
}

TEST(AllowedErrors, AreNeverBelowTheNoise) {
    const auto bvp = problem("0, 1", "y'' = 0", "y(0); y(1)");
    const PerQuantity allowed = allowed_errors(*bvp, {2, 2}, {1e-16, 1e-5}, 1e-6);
    EXPECT_EQ(allowed[0], 2e-6);
    EXPECT_GT(allowed[1], 1e-5);
}

TEST(Accuracy, TheTotalIsTheLargerPartAndUnknownRoundingGivesNoConditioning) {
    EXPECT_EQ((Accuracy{1e-9, {.floor = 1e-7}}).total(), 1e-7);
    EXPECT_EQ((Accuracy{1e-9, {}}).total(), 1e-9);
    EXPECT_TRUE(std::isnan(Rounding().conditioning()));
}

TEST(SpectrumMeasure, AnEigenvalueNearZeroIsMeasuredAgainstTheSpacing) {
    const auto bvp = problem("0, 1", "-y'' = mu*y", "y'(0); y'(1)", "eigenvalue = \"mu\"");
    const std::vector<EigenPair> best{{0, {}}, {10, {}}, {30, {}}};
    const std::vector<EigenPair> other{{0.1, {}}, {10, {}}, {33, {}}};
    const SpectrumMeasure measure{bvp.get(), 3, 10};
    EXPECT_THAT(measure.differences(best, other), testing::Pointwise(testing::DoubleNear(1e-15), {0.01, 0.0, 0.1}));
    EXPECT_FALSE(measure.is_clustered(best, 1));
    EXPECT_TRUE(measure.is_clustered(std::vector<EigenPair>{{10, {}}, {10.0001, {}}}, 1));
}

TEST(SpectrumMeasure, TakesTheRootOfAPowerOfTheEigenvalue) {
    const auto bvp = problem("0, 1", "-y'' = k^2*y", "y(0); y(1)", "eigenvalue = \"k\"");
    const SpectrumMeasure measure{bvp.get(), 1, 10};
    EXPECT_DOUBLE_EQ(measure.eigenvalue(9), 3);
    EXPECT_EQ(measure.eigenvalue(1e-15), 0);
}

TEST(EigenvalueFloor, RisesAsFunctionsBecomeParallelUpToTheRootOfEpsilon) {
    EXPECT_NEAR(eigenvalue_floor({1, {}, 1e-3}), 1e3 * eigenvalue_floor({1, {}}), 1e-20);
    EXPECT_EQ(eigenvalue_floor({1, {}, 0}), rounding_split);
}

}  // namespace
}  // namespace bvplab

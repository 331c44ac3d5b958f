#include "branches/interpolation.hpp"
#include "branches/step_control.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace {

using bvplab::is_too_long, bvplab::may_hide_folds, bvplab::next_length;

/// Of exp(7 s) times the product of the s - zero.
bvplab::DeterminantTrend trend_with(const std::vector<double>& zeros, int shown) {
    bvplab::DeterminantTrend trend{7, 7, 7, shown};
    for (const double zero : zeros) {
        trend.change += std::log(std::abs((1 - zero) / zero));
        trend.first_rate -= 1 / zero;
        trend.last_rate += 1 / (1 - zero);
    }
    return trend;
}

TEST(StepControl, OneZeroIsPlainAndTwoAreSuspected) {
    EXPECT_FALSE(may_hide_zeros(trend_with({}, 0)));
    for (const double zero : {-0.01, 1.01, 3.0}) EXPECT_FALSE(may_hide_zeros(trend_with({zero}, 0))) << zero;
    for (const double zero : {0.01, 0.5, 0.9}) {
        EXPECT_FALSE(may_hide_zeros(trend_with({zero}, 1))) << zero;
        EXPECT_TRUE(may_hide_zeros(trend_with({zero, zero + 0.001}, 0))) << zero;
    }
    EXPECT_TRUE(may_hide_zeros(trend_with({0.1, 0.2, 0.3}, 1)));
}

TEST(StepControl, FoldsShowInTheSlopesOrBetweenThem) {
    const bvplab::BranchStep turning{.first_slope = 0.3, .last_slope = -0.1, .mean_slope = 0.1};
    EXPECT_TRUE(passes_fold(turning));
    EXPECT_NEAR(turning_share(turning), 0.75, 1e-12);
    EXPECT_FALSE(may_hide_folds({.first_slope = 0.3, .last_slope = 0.1, .mean_slope = 0.2}));
    EXPECT_TRUE(may_hide_folds({.first_slope = 0.01, .last_slope = 0.01, .mean_slope = 0.002}));
}

TEST(StepControl, StepsGrowWhereTheBranchIsStraight) {
    EXPECT_GT(next_length({.length = 0.01, .turn = 0.01, .correction = 1e-6, .iterations = 1}), 0.01);
    EXPECT_LT(next_length({.length = 0.01, .turn = 0.3, .correction = 1e-6, .iterations = 1}), 0.01);
    EXPECT_TRUE(is_too_long({.length = 0.01, .turn = 0.01, .correction = 0.005}));
    EXPECT_EQ(bvplab::parameter_scale(-1, 3, 1e-9), 4);
    EXPECT_LT(bvplab::parameter_scale(1, 1e-6, 1e-5), 1e-4);
}

TEST(Interpolation, FindsTheNearestZeroOfACubicOrOfItsSlope) {
    const std::array nodes{-1.0, -0.5, 0.5, 1.0};
    std::array<double, 4> values{};
    for (std::size_t i = 0; i < nodes.size(); ++i) values[i] = (nodes[i] - 0.2) * (nodes[i] - 0.2) * (nodes[i] + 0.1);
    EXPECT_NEAR(bvplab::nearest_zero(nodes, values, false, 1).value_or(9), -0.1, 1e-13);
    EXPECT_NEAR(bvplab::nearest_zero(nodes, values, true, 1).value_or(9), 0, 1e-13);
    EXPECT_EQ(bvplab::nearest_zero(nodes, values, false, 0.05), std::nullopt);
    EXPECT_THAT(bvplab::lagrange_weights(nodes, 0.5), testing::ElementsAre(0, 0, 1, 0));
}

}  // namespace

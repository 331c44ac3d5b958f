#include "meshing/limits.hpp"
#include "meshing/mesh_design.hpp"
#include "meshing/mesh_planner.hpp"

#include <gmock/gmock.h>

#include <algorithm>

namespace bvplab {
namespace {

const std::vector<double> ends{0, 1};

Mesh designed(const std::vector<WidthLimit>& limits, std::size_t most = 100000) {
    return design_mesh(Mesh(ends), std::vector{8.0}, limits, ends, most);
}

TEST(GrowthFactors, FollowTheRootOfTheErrorWithinTheirBounds) {
    const std::vector<double> factors = growth_factors({{1, 16, 0, 1e20}, 4}, {.least = 0.5, .most = 10});
    EXPECT_GT(factors[0], 1);
    EXPECT_NEAR(factors[1], 2 * factors[0], 1e-5);
    EXPECT_EQ(factors[2], 0.5);
    EXPECT_EQ(factors[3], 10);
}

TEST(GrowthFactors, OnlyAStubbornErrorAboveItsTargetIsCutHarder) {
    const LocalErrors errors{{0.5, 10}, 8};
    const std::vector<double> usual = growth_factors(errors, {});
    const std::vector<double> stubborn = growth_factors(errors, {.is_stubborn = true});
    EXPECT_EQ(stubborn[0], usual[0]);
    EXPECT_GT(stubborn[1], 2 * usual[1]);
}

TEST(SingularWidth, FollowsThePowerOfTheErrorAndNeverWidens) {
    EXPECT_NEAR(width_at_singular_point(1, 100, 0.5, 1) / width_at_singular_point(1, 10, 0.5, 1), 0.01, 1e-12);
    EXPECT_EQ(width_at_singular_point(0.3, 1e-9, 0.5, 1), 0.3);
}

TEST(MeshDesign, EachIntervalBecomesItsFactor) {
    const Mesh mesh = design_mesh(Mesh({0, 0.5, 1}), std::vector{2.0, 4.0}, {}, ends, 100);
    EXPECT_THAT(std::vector(mesh.nodes().begin(), mesh.nodes().end()),
                testing::Pointwise(testing::DoubleNear(1e-14), {0.0, 0.25, 0.5, 0.625, 0.75, 0.875, 1.0}));
}

TEST(MeshDesign, KeepsTheBreaksHoweverCoarseItIs) {
    const Mesh mesh = design_mesh(Mesh(ends), std::vector{0.5}, {}, std::vector{0.0, 0.3, 1.0}, 100);
    ASSERT_EQ(mesh.breaks().size(), 3U);
    EXPECT_EQ(mesh[mesh.breaks()[1]], 0.3);
}

TEST(MeshDesign, GradesGeometricallyAwayFromALimit) {
    const std::vector limits{limit_at(0.4, 1e-9)};
    const Mesh mesh = designed(limits);
    EXPECT_TRUE(respects(mesh, limits));
    EXPECT_FALSE(respects(designed({}), limits));
    EXPECT_LT(mesh.intervals(), 50U);
    for (std::size_t i = 1; i < mesh.intervals(); ++i)
        EXPECT_LT(std::abs(std::log(mesh.width(i) / mesh.width(i - 1))), std::log(6.01)) << i;
}

TEST(MeshDesign, StaysWithinItsLimitAndAboveRounding) {
    EXPECT_EQ(designed({{0, 1, 1e-6}}, 1000).intervals(), 1000U);
    const Mesh mesh = designed({{1 - 1e-12, 1, 1e-20}});
    for (std::size_t i = 0; i < mesh.intervals(); ++i) EXPECT_GT(mesh.width(i), 32 * epsilon);
}

// That is the point of Bakhvalov's mesh.
TEST(WidthLimits, ALayerTakesAsManyIntervalsHoweverThinItIs) {
    const auto limits_for = [](double rate) {
        std::vector<WidthLimit> limits;
        limit_for_layers({.at_ends = {{0, 1, rate}}}, {6, 1e-6}, 1, limits);
        return limits;
    };
    EXPECT_TRUE(limits_for(1).empty());
    EXPECT_NEAR(intervals_for(limits_for(1e9)), intervals_for(limits_for(1e4)), 1e-9);
    EXPECT_LT(limits_for(1e9).front().width, 1e-9);
}

TEST(WidthLimits, AnOscillationTakesIntervalsInProportionToItsFrequency) {
    const auto intervals = [](double frequency, int order) {
        std::vector<WidthLimit> limits;
        limit_for_oscillations({.oscillations = {{0, 1, frequency}}}, {order, 1e-6}, 1, limits);
        return intervals_for(limits);
    };
    EXPECT_NEAR(intervals(1000, 8), 10 * intervals(100, 8), 1e-9);
    EXPECT_GT(intervals(100, 2), intervals(100, 8));
    EXPECT_EQ(intervals(1, 8), 0);
}

TEST(WidthLimits, TwoJumpsMakeABandOnlyIfAMeshCouldStepOverIt) {
    const auto has_limits = [](double gap) {
        std::vector<WidthLimit> limits;
        limit_for_bands(std::vector<Feature>{{0.3}, {0.3 + gap}}, 6, 1, limits);
        return !limits.empty();
    };
    EXPECT_TRUE(has_limits(1e-3));
    EXPECT_FALSE(has_limits(0.5));
    EXPECT_FALSE(has_limits(1e-14));
}

}  // namespace
}  // namespace bvplab

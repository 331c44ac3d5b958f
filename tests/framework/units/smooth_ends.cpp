#include "analysis/smooth_ends.hpp"

#include "support/sampled.hpp"

namespace bvplab {
namespace {

TEST(SmoothEnds, AreThoseWhereTheGivenValueMeetsTheReducedEquation) {
    const auto smooth = [](const std::string& equation, const std::string& conditions) {
        return ends_that_look_smooth(*problem("0, 1", equation, conditions));
    };
    EXPECT_THAT(smooth("1e-8*y'' = y - 1 - x", "y(0) = 1; 2*y(1) = 4"), testing::ElementsAre(0, 1));
    EXPECT_THAT(smooth("1e-8*y'' = y - 1 - x", "y(0) = 1.001; y(1) = 2"), testing::ElementsAre(1));
    EXPECT_THAT(smooth("1e-8*y'' = y - 1", "y(0) = 1; y(1) - 1e-4*y'(1) = 1"), testing::ElementsAre(0));
    EXPECT_THAT(smooth("1e-8*y'' = y' + y - 1", "y(0) = 1; y(1) = 1"), testing::IsEmpty());
}

// Beside y = 1 + x the condition leaves a layer of height 1e-9, whose slope is 1e-5.
TEST(SmoothEnds, ALayerTooThinForTheMeshShowsInTheEquationAtTheEnd) {
    const auto bvp = problem("0, 1", "1e-8*y'' = y - 1 - x", "y(0) = 1 + 1e-9; y(1) = 2");
    const Solution coarse = sampled(*bvp, {[](double x) { return 1 + x + 1e-9 * (1 - x); }});
    const PerQuantity allowed(2, 1e-6);
    EXPECT_GT(hidden_layer_ratio(*bvp, coarse, 0, 0.02, allowed), 10);
    EXPECT_LT(hidden_layer_ratio(*bvp, coarse, 1, 0.02, allowed), 0.01);
}

}  // namespace
}  // namespace bvplab

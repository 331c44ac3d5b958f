#include "search/homotopies.hpp"
#include "search/plan.hpp"
#include "search/starts.hpp"
#include "support/sampled.hpp"

namespace bvplab {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::Not;

TEST(Plan, AGuessGetsEveryEffortBeforeAnyWayThatLeavesIt) {
    for (const bool has_fixed_mesh : {false, true}) {
        EXPECT_EQ(ways_from_guess(has_fixed_mesh).front(), Way::patiently);
        EXPECT_EQ(ways_from_guess(has_fixed_mesh).back(), Way::pseudo_time);
    }
    EXPECT_THAT(ways_from_guess(true), Not(Contains(Way::finer)));
}

TEST(Plan, LaterStartsGetFewerWays) {
    EXPECT_EQ(ways_from_own_start(0).front(), Way::quickly);
    EXPECT_GT(ways_from_own_start(0).size(), ways_from_own_start(1).size());
    EXPECT_THAT(ways_from_own_start(5), ElementsAre(Way::patiently));
}

TEST(Path, StepsGrowWhileTheyAreEasy) {
    EXPECT_GT(step_growth(2), step_growth(5));
    EXPECT_GT(step_growth(5), 1);
    EXPECT_LT(step_growth(12), 1);
}

// u_t = u'' and u_t = -u'''' decay, and u_t = -u' carries values to the right.
TEST(PseudoTime, RunsInTheDirectionThatIsWellPosed) {
    EXPECT_THAT(well_posed_signs(*problem("0, 1", "y''", "y(0); y(1)")), ElementsAre(1));
    EXPECT_THAT(well_posed_signs(*problem("0, 1", "y''''", "y(0); y'(0); y(1); y'(1)")), ElementsAre(-1));
    EXPECT_THAT(well_posed_signs(*problem("0, 1", "u' = v; v' = u", "u(0); v(1)")), ElementsAre(-1, 1));
}

TEST(Starts, AnEarlierSolutionIsStretchedWithItsDerivatives) {
    const auto shorter = problem("0, 1", "y''", "y(0); y(1)");
    const Solution earlier = sampled(*shorter, {[](double x) { return x * x; }});
    const Solution start = stretched(*problem("2, 4", "y''", "y(2); y(4)"), earlier);
    EXPECT_NEAR(start(3), 0.25, 1e-12);
    EXPECT_NEAR(start(3, 0, 1), 0.5, 1e-10);
    EXPECT_THROW((void)stretched(*problem("0, 1", "y'", "y(0)"), earlier), InputError);
}

}  // namespace
}  // namespace bvplab

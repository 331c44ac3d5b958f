#include "analysis/natural_units.hpp"
#include "posed/far_field.hpp"
#include "posed/reach.hpp"
#include "posed/tails.hpp"
#include "support/solving.hpp"

namespace {

using bvplab::Move;

TEST(Reach, TheFirstEndLiesSomeDecayLengthsOutInAnyUnits) {
    for (const double length : {1e-9, 1.0, 1e6}) {
        const auto bvp = problem("0, inf", fmt::format("{}*y'' = y", length * length), "y(0) = 1; y(inf)");
        EXPECT_THAT(first_ends(*bvp, 1)[1] / length, testing::AllOf(testing::Ge(3.0), testing::Le(16.0))) << length;
    }
}

TEST(Reach, ModesThatDecayLikeAPowerHaveNoLength) {
    EXPECT_EQ(first_ends(*problem("2, inf", "y'' + 2*y'/x", "y(2) = 1; y(inf)"), 2)[1], 18);
}

TEST(Reach, AChangeCountsByHowFarTheEndMoved) {
    EXPECT_TRUE(has_settled(std::array{Move{2, 1e-3}, Move{2, 9e-7}}, 1e-6));
    EXPECT_FALSE(has_settled(std::array{Move{2, 1.2e-6}, Move{2, 9e-7}}, 1e-6));
    EXPECT_FALSE(has_settled(std::array{Move{2, 1e-4}, Move{1.05, 9e-7}}, 1e-6));
    EXPECT_FALSE(has_settled(std::array{Move{2, 9e-7}}, 1e-6));
    EXPECT_TRUE(has_settled(std::array{Move{2, 9e-8}}, 1e-6));
}

TEST(Reach, SlowDecayTakesLongMovesAndNoDecayEnds) {
    EXPECT_GT(next_factor(std::array{Move{2, 2e-2}, Move{2, 1e-2}}, 1e-8),
              next_factor(std::array{Move{2, 2e-2}, Move{2, 1e-7}}, 1e-8));
    std::vector<Move> moves(12, {4, 0.3});
    EXPECT_TRUE(is_restless(moves));
    for (std::size_t i = 1; i < moves.size(); ++i) moves[i].change = moves[i - 1].change / 2;
    EXPECT_FALSE(is_restless(moves));
}

TEST(Tails, AFunctionGoesOnAsTheLowestPolynomialThatFits) {
    const auto bvp = problem("0, inf", "y'' = 0", "y(0); y'(inf) = 1");
    const auto line = [&](double end, double slope) {
        return bvplab::Solution(*bvp, bvplab::Mesh({0, end}), {1 + slope * end / 2, slope * end / 2, slope, 0});
    };
    for (const double slope : {0.0, 3.0}) {
        const bvplab::Settling settling =
            compare_far_out(*bvp, line(1, slope), line(4, slope), {{false, true}, {0, 1}, {}, 1e-8});
        EXPECT_LT(settling.change, 1e-14);
        EXPECT_EQ(settling.degrees[1][0], slope == 0 ? 0U : 1U);
        EXPECT_NEAR(with_tails(*bvp, line(1, slope), settling.degrees)(100), 1 + 100 * slope, 1e-12);
    }
}

TEST(FarField, TheContinuousSpectrumStartsAtTheLimitOfThePotential) {
    const auto well = problem("0, inf", "-y'' + (3 - 1/(1 + x^2))*y = E*y", "y(0); y(inf)", "eigenvalue = 'E'");
    bvplab::FarField field(*well, 1, 1);
    EXPECT_NEAR(field.threshold(), 3, 1e-9);
    EXPECT_NEAR(field.reach_for(-1, 200), 100, 1);
    EXPECT_TRUE(field.turns_beyond(3, 100));
    const auto lattice = problem("0, inf", "-y'' + cos(x)*y = E*y", "y(0); y(inf)", "eigenvalue = 'E'");
    EXPECT_TRUE(std::isnan(bvplab::FarField(*lattice, 1, 1).threshold()));
}

TEST(NaturalUnits, FollowTheChainOfEquations) {
    const auto beam = problem("0, 4", "1024*w'' = M; M' = V; V' = w", "w(0); w'(0); M(4); V(4)");
    EXPECT_THAT(natural_units(*beam), testing::ElementsAre(1, 64, 16));
}

}  // namespace

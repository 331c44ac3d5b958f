#include "analysis/analysis.hpp"
#include "analysis/asymptotics.hpp"
#include "analysis/condition_fit.hpp"
#include "analysis/conditions.hpp"
#include "analysis/envelope.hpp"
#include "analysis/layers.hpp"
#include "analysis/poles.hpp"
#include "analysis/scales.hpp"
#include "support/sampled.hpp"

namespace bvplab {
namespace {

using testing::ElementsAre;

Layers layers_of(const Problem& bvp) { return find_layers(bvp, analyse(bvp), {}, Mesh::uniform(bvp, 9)); }

SingularSide side_of(const std::string& equation) {
    return analyse(*problem("0, 1", equation, "y(0); y(1) = 1")).singular_sides.at(0);
}

TEST(SingularEnds, AreFoundOnEitherSideEvenIfTheEndIsRounded) {
    EXPECT_THAT(singular_ends(*problem("0, 1", "y'' + y'/x", "y'(0); y(1)")), ElementsAre(true, false));
    EXPECT_THAT(singular_ends(*problem("1, \"pi\"", "y'' + y'/sin(x)", "y(1); y'(pi)")), ElementsAre(false, true));
    EXPECT_THAT(singular_ends(*problem("0, 1", "1e-12*y'' = y", "y(0); y(1)")), ElementsAre(false, false));
}

TEST(SingularEnds, AreProbedInsideTheDomainOfTheEquations) {
    EXPECT_THAT(singular_ends(*problem("0, 1", "T'' + T'/x + log(T - 273)", "T'(0); T(1) = 300")),
                ElementsAre(true, false));
    EXPECT_THAT(singular_ends(*problem("0, 1", "T'' + log(T - 273)", "T'(0); T(1) = 300")), ElementsAre(false, false));
}

// The solutions are x^n and x^-n, so the slopes follow n - 1 and -n - 1.
TEST(SingularSide, HasTheExponentsOfEulersEquation) {
    const SingularSide side = side_of("x^2*y'' + x*y' = 1.1^2*y");
    std::vector<double> exponents;
    for (const std::complex<double> exponent : side.exponents) exponents.push_back(exponent.real());
    EXPECT_THAT(exponents, testing::UnorderedPointwise(testing::DoubleNear(1e-6), {0.1, -2.1}));
    EXPECT_NEAR(side.roughness(), 0.1, 1e-6);
    EXPECT_EQ(side_of("x^2*y'' + x*y' = 4*y").roughness(), 1);
}

TEST(SingularSide, AnIntegrableSourceIsRoughToo) {
    const SingularSide side = side_of("y'' = x^(-0.75)");
    EXPECT_TRUE(side.exponents.empty());
    EXPECT_NEAR(side.roughness(), 0.25, 1e-6);
}

TEST(Analysis, FindsJumpsAndBothSidesOfAnInnerSingularPoint) {
    const Analysis found = analyse(*problem("-1, 2", "x*y'' + y' = if(x < 1, 0, 1)", "y(-1); y(2)"));
    EXPECT_THAT(found.breaks, testing::Pointwise(testing::DoubleNear(1e-12), {-1.0, 0.0, 1.0, 2.0}));
    ASSERT_EQ(found.singular_sides.size(), 2U);
    EXPECT_EQ(found.singular_sides[0].direction, -found.singular_sides[1].direction);
    EXPECT_TRUE(found.is_singular_at(found.breaks[1]));
    EXPECT_FALSE(found.is_singular_at(found.breaks[2]));
}

TEST(Layers, LieWhereAModeDecaysFromAnEnd) {
    const Layers layers = layers_of(*problem("0, 1", "1e-4*y'' + y'", "y(0); y(1) = 1"));
    ASSERT_EQ(layers.at_ends.size(), 2U);
    EXPECT_EQ(layers.at_ends[0].x, 0);
    EXPECT_NEAR(layers.at_ends[0].rate, 1e4, 1);
    EXPECT_NEAR(layers.at_ends[1].rate, 0, 1e-6);
    const Layers of_reaction = layers_of(*problem("0, 1", "1e-4*y'' = y", "y(0); y(1) = 1"));
    for (const std::size_t end : {0, 1}) EXPECT_NEAR(of_reaction.at_ends.at(end).rate, 100, 1e-6);
}

TEST(Layers, ATurningPointHasTheWidthOfItsGaussian) {
    const Layers layers = layers_of(*problem("-1, 1", "1e-6*y'' + (x - 0.2)*y'", "y(-1); y(1) = 1"));
    ASSERT_EQ(layers.turning_points.size(), 1U);
    EXPECT_NEAR(layers.turning_points[0].centre, 0.2, 1e-4);
    EXPECT_NEAR(layers.turning_points[0].width, 1e-3, 1e-4);
}

TEST(Layers, AnOscillationHasItsFrequency) {
    const Layers layers = layers_of(*problem("0, 1", "y'' + 1e4*y", "y(0); y(1) = 1"));
    ASSERT_FALSE(layers.oscillations.empty());
    EXPECT_NEAR(layers.oscillations[0].frequency, 100, 1e-6);
}

TEST(Conditions, ReadingsNameTheFunctionTheDerivativeAndThePoint) {
    const auto bvp = problem("0, 1", "u' = v; v'' = u", "u(0); v'(1) = 2; v(0) = v(1)");
    const auto readings = readings_of(*bvp, 1);
    ASSERT_EQ(readings.size(), 1U);
    EXPECT_EQ(std::tuple(readings[0].quantity, readings[0].x, readings[0].function, readings[0].derivative),
              std::tuple(2U, 1.0, 1U, 1U));
    EXPECT_THAT(conditions_at(*bvp, 0), ElementsAre(0));
    EXPECT_THAT(conditions_at(*bvp, 1), ElementsAre(1));
    EXPECT_FALSE(has_separated_conditions(*bvp));
}

TEST(Conditions, TheMisfitDoesNotDependOnHowTheyAreScaled) {
    for (const char* conditions : {"y(0); y(1) = 2.02", "y(0); 1e9*y(1) = 2.02e9"}) {
        const auto bvp = problem("0, 1", "y''", conditions);
        EXPECT_NEAR(condition_misfit(*bvp, sampled(*bvp, {[](double x) { return 2 * x; }}), {2, 2}), 0.01, 1e-12);
    }
}

TEST(Conditions, EveryStartMeetsThem) {
    const auto bvp = problem("1, 3", "y''' = y^2", "y(1) = 2; y'(1) + y(3) = 5; y(2) = -1");
    for (const double height : bump_heights)
        EXPECT_LT(condition_misfit(*bvp, fit_to_conditions(*bvp, height), {1, 1, 1}), 1e-9) << height;
}

TEST(InheritedScales, PassOnlyThroughTermsThatTouch) {
    const auto inherited_by_c = [](const std::string& source, double unit) {
        const auto bvp = problem("0, 1", "c' = " + source + "; T' = 0", fmt::format("c(0); T(0) = {}", unit));
        const Solution solution = sampled(*bvp, {[](double) { return 0.0; }, [&](double) { return unit; }});
        return inherited_scales(*bvp, solution, {0, unit})[0];
    };
    EXPECT_EQ(inherited_by_c("0", 300), 0);
    EXPECT_GT(inherited_by_c("T - 1", 1), 0.1);
    EXPECT_NEAR(inherited_by_c("1e-9*T - 1", 1e9), inherited_by_c("T - 1", 1), 1e-9);
}

TEST(Envelope, IsTheFactorThatConvectionGivesAllSolutions) {
    const Envelope envelope(*problem("0, 1", "y'' = 60*y'", "y(0); y(1)"));
    EXPECT_NEAR(std::log(envelope(0.25)), 30 * (0.25 - 1), 1e-9);
    EXPECT_TRUE(Envelope(*problem("0, 1", "y'' = 1e4*y", "y(0); y(1)")).is_flat());
}

TEST(Asymptotics, FollowTheOrderAndTheSignOfTheEigenvalue) {
    const std::string eigenvalue = "eigenvalue = \"mu\"";
    const Asymptotics beam = asymptotics(*problem("0, 1", "y'''' = mu*y", "y(0); y'(0); y(1); y'(1)", eigenvalue));
    EXPECT_NEAR(beam.exponent, 0.25, 1e-3);
    EXPECT_FALSE(beam.oscillates_below);
    EXPECT_TRUE(asymptotics(*problem("0, 1", "y'' = mu*y", "y(0); y(1)", eigenvalue)).oscillates_below);
}

TEST(Poles, AChangeOfSignInADenominatorIsFound) {
    const auto bvp = problem("0, 1", "y'' = 1/y", "y(0) = 1; y(1) = 1");
    EXPECT_NEAR(crossed_pole(*bvp, sampled(*bvp, {[](double x) { return x - 0.4; }})).value_or(0), 0.4, 0.1);
    EXPECT_FALSE(crossed_pole(*bvp, sampled(*bvp, {[](double x) { return x; }})));
}

}  // namespace
}  // namespace bvplab

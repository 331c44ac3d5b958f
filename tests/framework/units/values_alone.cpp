// What is found out about a problem from its values alone.
#include "analysis/rough_places.hpp"
#include "arrays/differences.hpp"
#include "discrete/convergence.hpp"
#include "spline/refit.hpp"
#include "support/sampled.hpp"

namespace bvplab {
namespace {

Feature closed_in_on(const std::function<double(double)>& f) {
    RoughPlace place(0, 0.3698, 0.3701, false);
    while (!place.feature()) {
        RoughPlace::Values values = place.points();
        for (double& value : values) value = f(value);
        place.take(values);
    }
    return place.feature().value_or(Feature());
}

TEST(RoughPlaces, AJumpIsFoundToTheLastDigit) {
    const Feature jump = closed_in_on([](double x) { return std::sin(x) + (x < 0.37 ? 0 : 1e-6); });
    EXPECT_EQ(jump.x, 0.37);
    EXPECT_EQ(jump.width, 0);
}

TEST(RoughPlaces, AKinkIsABreakAndANarrowTermIsNot) {
    const Feature kink = closed_in_on([](double x) { return std::exp(x) + std::abs(x - 0.37); });
    EXPECT_NEAR(kink.x, 0.37, 1e-11);
    EXPECT_EQ(kink.width, 0);
    EXPECT_EQ(closed_in_on([](double x) { return 1e3 * (x - 0.37) * std::abs(x - 0.37); }).width, 0);
    for (const double width : {1e-3, 1e-5, 1e-7})
        EXPECT_GT(closed_in_on([=](double x) { return std::tanh((x - 0.37) / width); }).width, 0) << width;
}

TEST(RoughPlaces, TheScanTakesTheZerosOfASmoothFunctionForNothing) {
    EXPECT_THAT(problem("-1, 1", "y'' = cos(pi*x) + 3*x*sin(pi*x) - y", "y(-1); y(1)")->Problem::features(),
                testing::IsEmpty());
    const auto features =
        problem("0, 1", "y'' = abs(x - 0.3); z' = abs(x - 0.3)", "y(0); y(1); z(0)")->Problem::features();
    ASSERT_EQ(features.size(), 1);
    EXPECT_NEAR(features[0].x, 0.3, 1e-12);
}

TEST(ArrayDifferences, AreExactWhereLinearAndHalfSoElsewhere) {
    const std::vector x{0.0, 1.0};
    const std::vector y{1e-5, 2.0, 300.0, 400.0};
    const std::vector p{0.5};
    std::vector<double> f(2);
    std::vector<double> jacobian(6);
    difference(
        [](auto points, auto values, auto constants, auto result) {
            for (std::size_t j = 0; j < points.size(); ++j)
                result[j] = 1e3 * std::exp(values[j]) + 7 * values[points.size() + j] + constants[0] * points[j];
        },
        x, y, p, f, jacobian);
    EXPECT_NEAR(jacobian[0], 1e3 * std::exp(1e-5), 1e-2);
    EXPECT_NEAR(jacobian[1], 1e3 * std::exp(2), 1e-2);
    EXPECT_NEAR(jacobian[2], 7, 1e-10);
    EXPECT_NEAR(jacobian[5], 1, 1e-8);
}

TEST(Refits, KeepTheWantedNodesAndAddOnlyWhatIsNeeded) {
    const std::vector wanted{0.0, 0.4, 1.0};
    const auto gentle = problem("0, 1", "y' = y", "y(0) = 1");
    const Refit kept = refit(*gentle, sampled(*gentle, {[](double x) { return std::exp(x); }}), wanted, 1e-8, 1e-6);
    EXPECT_THAT(kept.solution.mesh().nodes(), testing::ElementsAreArray(wanted));
    EXPECT_NEAR(kept.solution(0.7), std::exp(0.7), 1e-10);

    const auto steep = problem("0, 1", "y' = -40*y", "y(0) = 1");
    const Refit more =
        refit(*steep, sampled(*steep, {[](double x) { return std::exp(-40 * x); }}, 200), wanted, 1e-8, 1e-5);
    EXPECT_NEAR(more.solution(0.03), std::exp(-1.2), 1e-8);
    EXPECT_EQ(more.solution.mesh().nodes().rbegin()[1], 0.4);
}

TEST(VanishingQuantities, AreThoseThatCollapseWithoutSettling) {
    const auto bvp = problem("0, 1", "u' = u; v'' = u*v", "u(0) = 1; v(0); v(1)");
    Vanishing watch;
    watch.see({1, 1, 1}, {1, 1, 1});
    watch.see({1, 1e-20, 1e-20}, {1e-9, 1e-20, 1e-20});
    EXPECT_THAT(watch.quantities(*bvp), testing::ElementsAre(false, true, true));
    watch.see({1, 1e-30, 1e-30}, {0, 1e-40, 1e-40});
    EXPECT_THAT(watch.quantities(*bvp), testing::IsEmpty());
}

}  // namespace
}  // namespace bvplab

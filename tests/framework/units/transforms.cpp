#include "support/sampled.hpp"
#include "transforms/counted.hpp"
#include "transforms/eased.hpp"
#include "transforms/fixed_eigenvalue.hpp"
#include "transforms/time_step.hpp"

#include <bvplab/samples.hpp>

namespace bvplab {
namespace {

/// f and df/dy of the first equation at x = 0.5.
std::pair<double, double> equation_at(const Problem& bvp, double y) {
    Samples samples(bvp, std::vector{0.5});
    samples.z(0, 0) = y;
    samples.evaluate_with_jacobian();
    double derivative = 0;
    for (std::size_t i = 0; i < bvp.shape().jacobian.size(); ++i)
        derivative += bvp.shape().jacobian[i].quantity == 0 ? samples.jacobian(i, 0) : 0;
    return {samples.f(0, 0), derivative};
}

TEST(Transforms, EasingScalesTheEquationsAndTheirDerivatives) {
    const auto bvp = problem("0, 1", "y'' = y^2", "y(0); y(1)");
    EasedProblem eased(*bvp);
    eased.share = 0.5;
    EXPECT_EQ(equation_at(eased, 3), std::pair(4.5, 3.0));
}

TEST(Transforms, ATimeStepPullsTowardsTheSolutionBeforeEvenIfTheEquationLacksTheFunction) {
    const auto bvp = problem("0, 1", "y'' = x", "y(0); y(1)");
    const Solution before = sampled(*bvp, {[](double x) { return 2 * x; }});
    const auto [f, derivative] = equation_at(*time_step(*bvp, before, {10}), 3);
    EXPECT_NEAR(f, 0.5 + 10 * (3 - 1), 1e-12);
    EXPECT_EQ(derivative, 10);
}

TEST(Transforms, AFixedEigenvalueLeavesALinearProblem) {
    const auto bvp = problem("0, 1", "y'' + k^2*y", "y(0); y(1)", "eigenvalue = \"k\"");
    const auto fixed = with_fixed_eigenvalue(*bvp, 4);
    EXPECT_TRUE(fixed->shape().linear);
    EXPECT_EQ(fixed->unknown_count(), 0U);
    EXPECT_EQ(equation_at(*fixed, 3), std::pair(-12.0, -4.0));
}

TEST(Transforms, CountingTellsValuesFromJacobians) {
    const auto bvp = problem("0, 1", "y'' = y^2", "y(0); y(1)");
    Work work;
    const CountedProblem counted(*bvp, work);
    Samples samples(counted, std::vector{0.1, 0.2, 0.3});
    samples.evaluate();
    samples.evaluate_with_jacobian();
    EXPECT_EQ(work.evaluations, 6U);
    EXPECT_EQ(work.jacobian_evaluations, 3U);
}

TEST(Transforms, ARoundedJumpIsSteepOnItAndUnchangedAwayFromIt) {
    for (const char* jump : {"sign(y - 1)", "if(y < 1, -1, 1)", "2*floor(y) - 1"}) {
        const auto bvp = problem("0, 1", std::string("y'' = ") + jump, "y(0); y(1) = 2");
        const auto rounded = bvp->with_rounded_jumps(sampled(*bvp, {[](double x) { return 2 * x; }}), 1e-4);
        ASSERT_TRUE(rounded) << jump;
        EXPECT_NEAR(equation_at(*rounded, 0.5).first, -1, 1e-3) << jump;
        EXPECT_NEAR(equation_at(*rounded, 1.5).first, 1, 1e-3) << jump;
        EXPECT_NEAR(equation_at(*rounded, 1).first, 0, 1e-3) << jump;
        EXPECT_GT(equation_at(*rounded, 1).second, 1e3) << jump;
    }
    const auto fixed_jump = problem("0, 1", "y'' = sign(x - 0.5)*y^2", "y(0); y(1) = 2");
    EXPECT_FALSE(fixed_jump->with_rounded_jumps(sampled(*fixed_jump, {[](double x) { return x; }}), 1e-4));
}

}  // namespace
}  // namespace bvplab

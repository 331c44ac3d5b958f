#include "checks/gate.hpp"
#include "checks/isolation.hpp"
#include "checks/regularity.hpp"
#include "checks/spectrum.hpp"
#include "support/sampled.hpp"

namespace bvplab {
namespace {

Isolation verdict_on(const std::vector<Response>& responses) { return judge_isolation(responses); }

Outcome check_points(const Problem& bvp) { return check_singular_points(bvp, analyse(bvp).singular_sides); }

TEST(SecondOpinion, ItsUncertaintyExcusesAMissOnlyIfItIsLarge) {
    EXPECT_TRUE(agrees_with_opinion(0.9e-6, 1e-7, 1e-6));
    EXPECT_FALSE(agrees_with_opinion(1.05e-6, 1e-7, 1e-6));
    EXPECT_TRUE(agrees_with_opinion(1.5e-6, 1e-6, 1e-6));
    EXPECT_FALSE(agrees_with_opinion(not_a_number, 1e-7, 1e-6));
}

TEST(Isolation, IsPlainOnlyIfTheErrorsCouldNotHideASingularProblem) {
    const auto is_plain = [](double sensitivity, double error, double tolerance, bool is_linear) {
        return is_plainly_isolated({error, {.sensitivity = sensitivity}}, tolerance, is_linear);
    };
    EXPECT_TRUE(is_plain(1e4, 1e-7, 1e-6, true));
    EXPECT_FALSE(is_plain(1e8, 1e-13, 1e-12, true));
    EXPECT_FALSE(is_plain(1e4, 1e-3, 1e-2, true));
    EXPECT_TRUE(is_plain(1e3, 1e-3, 1e-3, true));
    EXPECT_FALSE(is_plain(1e3, 1e-3, 1e-3, false));
    EXPECT_FALSE(is_plain(not_a_number, 1e-7, 1e-6, true));
}

TEST(Isolation, OneMeshDecidesNothing) {
    EXPECT_EQ(verdict_on({{infinity, 0}}), Isolation::undecided);
    EXPECT_EQ(verdict_on({{infinity, 1}}), Isolation::undecided);
}

TEST(Isolation, AResponseThatSettlesShowsIt) {
    EXPECT_EQ(verdict_on({{infinity, 0}, {1e-3, 0}}), Isolation::isolated);
    EXPECT_EQ(verdict_on({{infinity, 1}, {1, 1e-12}, {0.5, 0}, {1e-3, 0}}), Isolation::isolated);
}

TEST(Isolation, NearRoundingItTakesTwoAgreements) {
    EXPECT_EQ(verdict_on({{infinity, 1e-5}, {1e-3, 1e-5}}), Isolation::undecided);
    EXPECT_EQ(verdict_on({{infinity, 1e-5}, {1e-3, 1e-5}, {1e-3, 1e-5}}), Isolation::isolated);
}

TEST(Isolation, IsDeniedOnlyOnEvidenceFromSeveralMeshes) {
    EXPECT_EQ(verdict_on({{infinity, 0}, {1, 1}}), Isolation::undecided);
    EXPECT_EQ(verdict_on({{infinity, 1}, {1e-3, 1}}), Isolation::not_isolated);
    EXPECT_EQ(verdict_on(std::vector(4, Response{0.9, 0})), Isolation::undecided);
    EXPECT_EQ(verdict_on(std::vector(5, Response{0.9, 0})), Isolation::not_isolated);
}

TEST(Regularity, ATermThatCannotBeIntegratedLeavesNoSolution) {
    EXPECT_EQ(check_points(*problem("0, 1", "y'' = 1/x", "y(0); y(1)")).status, Status::no_solution);
    EXPECT_TRUE(check_points(*problem("0, 1", "y'' = 1/sqrt(x)", "y(0); y(1)")).solved());
}

// The solutions are x and x^2, and then x^2 and 1/x.
TEST(Regularity, AConditionThatAllSolutionsMeetFixesNothing) {
    EXPECT_EQ(check_points(*problem("0, 1", "x^2*y'' - 2*x*y' + 2*y", "y(0); y(1) = 1")).status, Status::singular);
    EXPECT_TRUE(check_points(*problem("0, 1", "x^2*y'' = 2*y", "y(0); y(1) = 1")).solved());
}

TEST(Regularity, CountsTheBoundedSolutionsOnBothSidesOfAnInnerPoint) {
    EXPECT_EQ(check_points(*problem("-1, 2", "x*y' = 2*y", "y(2) = 1")).status, Status::singular);
    EXPECT_TRUE(check_points(*problem("-1, 2", "x^2*y'' + x*y' = 4*y", "y(-1) = 3; y(2) = 2")).solved());
    const auto too_few = problem("-1, 2", "y'' + y'/x + y", "y(-1) = 3; y(2) = 2");
    EXPECT_THAT(suspicion_of(*too_few, analyse(*too_few).singular_sides), HasSubstr("only 1 of the 2"));
}

TEST(Regularity, AnySlopeOnAnAxisLeavesNoSolution) {
    const auto bvp = problem("0, 1", "y'' + y'/x + 4", "y'(0); y(1)");
    const auto check_slope = [&](double slope) {
        const Solution solution = sampled(*bvp, {[&](double x) { return 1 - x * x + slope * x; }});
        return check_singular_conditions(*bvp, sides_along(*bvp, analyse(*bvp).singular_sides, solution), solution,
                                         {1, 2});
    };
    EXPECT_EQ(check_slope(1e-8).status, Status::no_solution);
    EXPECT_TRUE(check_slope(0).solved());
}

class SpectrumChecks : public testing::Test {
public:
    [[nodiscard]] EigenPair mode(int n) const {
        return {n * n, sampled(*bvp, {[&](double x) { return std::sin(n * x); }})};
    }

    std::unique_ptr<Problem> bvp = problem("0, \"pi\"", "-y'' = mu*y", "y(0); y(pi)", "eigenvalue = \"mu\"");
    SpectrumMeasure measure{bvp.get(), 2, 1};
};

TEST_F(SpectrumChecks, AnImaginaryPartCountsIfTheErrorDoesNotExplainIt) {
    const std::vector<EigenPair> pairs{{1, {}}, {{4, 1e-3}, {}}};
    EXPECT_FALSE(check_real(measure, pairs, 1e-8).solved());
    EXPECT_TRUE(check_real(measure, pairs, 1e-3).solved());
}

TEST_F(SpectrumChecks, TooManyZerosShowAMissingEigenvalue) {
    EXPECT_TRUE(check_sturm_count(measure, std::vector{mode(1), mode(2)}).solved());
    EXPECT_FALSE(check_sturm_count(measure, std::vector{mode(1), mode(3)}).solved());
}

}  // namespace
}  // namespace bvplab

#include "conformance/convergence.hpp"
#include "support/shell.hpp"

namespace harness {
namespace {

std::vector<Rung> rungs(const std::vector<double>& errors) {
    std::vector<Rung> all(errors.size(), {0, 1e-11});
    for (std::size_t i = 0; i < errors.size(); ++i) all[i].error = errors[i];
    return all;
}

TEST(Convergence, TheLastOrderCountsAndRoundingDoesNotLowerIt) {
    EXPECT_NEAR(final_order(rungs({1, 1.0 / 16, 1.0 / 32})).value_or(0), 1, 1e-12);
    EXPECT_NEAR(final_order(rungs({32e-11, 2e-11, 0.9e-11, 5e-11})).value_or(0), 4, 1e-12);
    EXPECT_EQ(final_order(rungs({1e-9, 1e-14})), std::nullopt);
    EXPECT_GT(least_passing_order(2), 1.5);
}

TEST(Convergence, AnExponentialFallHasNoFixedOrder) {
    EXPECT_TRUE(falls_exponentially(rungs({1e-1, 1e-2, 1e-4})));
    EXPECT_TRUE(falls_exponentially(rungs({1e-6, 1e-13})));
    EXPECT_FALSE(falls_exponentially(rungs({1e-2, 1e-4, 1e-6})));
    EXPECT_FALSE(falls_exponentially(rungs({1e-2, 1e-2, 0.99e-2})));
}

using PluginCheck = Shell;

TEST_F(PluginCheck, AFailureNamesItsProblemAndCommandsThatRepeatIt) {
    const Finished first =
        run("bvplab plugin check $BUILD/faulty/discretization.so --options fault=widths --only "
            "order-on-graded-intervals | tee said");
    EXPECT_THAT(first.out,
                HasSubstr("FAIL  order on graded intervals: on the problem reaction, the error at the nodes"));
    const Finished again = run("eval \"$(sed -n 's/.*to repeat://p' said)\"");
    EXPECT_EQ(again.status, 1);
    EXPECT_EQ(again.out, first.out);
    ASSERT_TRUE(succeeds("eval \"$(sed -n 's/.*to look://p' said)\""));
    EXPECT_LT(records("trial-results").at(5)["observed_order"].get<double>(), 0.5);
}

TEST_F(PluginCheck, ThinLayersAreDemandedOfThoseThatPromiseThem) {
    EXPECT_THAT(run("bvplab plugin check $BUILD/examples/example_hybrid.so").out,
                testing::AllOf(HasSubstr("pass  order in a thin layer"), HasSubstr("All checks passed")));
    const Finished shot =
        run("bvplab plugin check $BUILD/lib/bvplab/plugins/shooting.so --options integrator=rk4 --only "
            "order-in-a-thin-layer-on-a-shishkin-mesh");
    EXPECT_EQ(shot.status, 0);
    EXPECT_THAT(shot.out, HasSubstr("note  order in a thin layer"));
}

TEST_F(PluginCheck, AFaultyMeshFamilyFailsEachOfItsChecks) {
    const Finished finished = run("bvplab plugin check $BUILD/faulty/mesh.so");
    EXPECT_EQ(finished.status, 1);
    for (const char* finding : {"the nodes run from 0 to 1, but the interval from 1 to 3", "FAIL  refines everywhere",
                                "gives 4 nodes, not 5"})
        EXPECT_THAT(finished.out, HasSubstr(finding));
}

}  // namespace
}  // namespace harness

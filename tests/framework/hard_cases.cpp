#include "support/known_answers.hpp"

#include <filesystem>

namespace {

using bvplab::Result;

std::unique_ptr<bvplab::Problem> hard_case(const std::string& name) {
    return bvplab::load_problem(SOURCE_FOLDER "/tests/framework/cases/" + name + ".toml");
}

TEST(HardCases, EveryOneMeetsItsKnownAnswers) {
    for (const auto& file : std::filesystem::directory_iterator(SOURCE_FOLDER "/tests/framework/cases")) {
        const auto bvp = hard_case(file.path().stem());
        for (const double tolerance : {1e-4, 1e-8}) {
            SCOPED_TRACE(fmt::format("{} at {}", file.path().stem().string(), tolerance));
            if (bvp->shape().eigenvalue_power > 0) {
                expect_known_eigenvalues(*bvp, 6, {.tolerance = tolerance});
            } else {
                expect_known_answers(*bvp, {.tolerance = tolerance});
            }
        }
    }
}

TEST(HardCases, WithTheMethodsThatTheyTry) {
    const char* lobatto = "collocation:scheme=lobatto";
    const auto cylinder = hard_case("log-source-cylinder");
    expect_known_answers(*cylinder, {.discretization = "fd"});
    for (const char* method : {"shooting", lobatto})
        EXPECT_EQ(solve(*cylinder, {.discretization = method}).status, bvplab::Status::not_applicable) << method;
    expect_known_answers(*hard_case("fd-weak-outflow-layer"), {.discretization = "fd"});
    expect_known_answers(*hard_case("lobatto-burgers-shock"), {.discretization = lobatto});
    expect_known_eigenvalues(*hard_case("fd-moderate-convection"), 6, {.tolerance = 1e-5, .discretization = "fd"});
}

TEST(HardCases, AFunctionDoesNotBorrowTheScaleOfOneThatItDoesNotTouch) {
    expect_known_answers(*hard_case("trace-beside-temperature"), {.tolerance = 1e-10});
}

TEST(HardCases, ALinearProblemIsSolvedOnAMeshThatIgnoresItsLayer) {
    const auto layer = problem("0, 1", "-2^(-26)*u'' - u' + 2*u = exp(x - 1)", "u(0); u(1)");
    const Result result = solve(*layer, {.intervals = 32});
    EXPECT_TRUE(result.solved()) << result.message;
}

TEST(HardCases, AFunctionThatIsZeroDoesNotDriveTheMesh) {
    const auto bvp = problem("0, 1", "y'' = -pi^2*sin(pi*x); z'' = y - sin(pi*x)", "y(0); y(1); z(0); z(1)");
    for (const auto& [method, most] : {std::pair{"collocation", 300U}, std::pair{"fd", 1000U}}) {
        const Result result = solve(*bvp, {.tolerance = 1e-3, .discretization = method});
        ASSERT_TRUE(result.solved()) << result.message;
        EXPECT_LT(result.solution.mesh().intervals(), most);
        EXPECT_NEAR(result.solution(0.5), 1, 1e-3);
        EXPECT_NEAR(result.solution(0.5, 1), 0, 1e-3);
    }
}

TEST(HardCases, EquationsThatJumpWithTheSolution) {
    // Two parabolas that meet at y = 0, and two that come to rest on it.
    EXPECT_TRUE(
        meets_tolerance(*problem("-1, 2", "y'' = sign(y)", "y(-1) = -1.5; y(2) = 4", "[exact]\ny = \"x + x*abs(x)/2\""),
                        {.tolerance = 1e-8}));
    EXPECT_TRUE(meets_tolerance(*problem("0, 1", "y'' = 20*sign(y)", "y(0) = 1; y(1) = 1",
                                         "[exact]\ny = \"10*max(0, sqrt(0.1) - min(x, 1 - x))^2\"")));
}

TEST(HardCases, EigenvaluesUnderStrongConvection) {
    for (const double speed : {60.0, 200.0}) {
        const auto bvp = problem("0, 1", fmt::format("{}*y' - y'' = mu*y", speed), "y(0); y(1)", "eigenvalue = \"mu\"");
        const bvplab::Spectrum spectrum = eigenvalues(*bvp, 3, {.tolerance = 1e-8});
        ASSERT_TRUE(spectrum.solved()) << spectrum.message;
        for (int n = 1; n <= 3; ++n)
            EXPECT_NEAR(spectrum.eigenvalues[n - 1] / (speed * speed / 4 + n * n * pi * pi), 1, 1e-8);
    }
}

}  // namespace

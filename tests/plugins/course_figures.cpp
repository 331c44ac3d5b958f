// The worked examples of Chapra's Applied Numerical Methods with MATLAB, chapter 24, and of other courses.
#include "support/solving.hpp"

namespace {

using bvplab::load_problem;
using bvplab::Result;
using bvplab::Solution;

void expect_values(const Solution& solution, double first, double step, const std::vector<double>& values) {
    ASSERT_FALSE(solution.empty());
    for (std::size_t i = 0; i < values.size(); ++i)
        EXPECT_NEAR(solution(first + step * static_cast<double>(i)), values[i], 6e-5) << "value " << i;
}

std::vector<Solution> iterates(const bvplab::Problem& problem, bvplab::SolveOptions options) {
    std::vector<Solution> all;
    options.observer = [&](const bvplab::Progress& progress) {
        if (progress.iterate != nullptr) all.push_back(*progress.iterate);
    };
    EXPECT_TRUE(solve(problem, options).solved());
    return all;
}

TEST(Course, RodExactly) {
    expect_values(solve(*load_problem("rod"), {.tolerance = 1e-9}).solution, 2, 2,
                  {282.8634, 282.5775, 299.0843, 335.7404});
}

TEST(Course, RodByCentralDifferences) {
    expect_values(solve(*load_problem("rod"), {.intervals = 5, .discretization = "fd"}).solution, 2, 2,
                  {283.2660, 283.1853, 299.7416, 336.2462});
}

TEST(Course, RodByTwoShotsAndOneInterpolation) {
    const auto shots =
        iterates(*load_problem("rod"), {.discretization = "shooting", .nonlinear = "secant:first=-5,second=-20"});
    EXPECT_NEAR(shots.at(0)(10), 569.754, 6e-4);
    EXPECT_NEAR(shots.at(1)(10), 259.513, 6e-4);
    EXPECT_NEAR(shots.at(2)(0, 0, 1), -13.2075, 6e-5);
}

TEST(Course, RodByShootingWithRk4) {
    const Result result = solve(*load_problem("rod"), {.intervals = 5, .discretization = "shooting:integrator=rk4"});
    expect_values(result.solution, 2, 2, {282.8801, 282.6010, 299.1080, 335.7576});
}

TEST(Course, InsulatedRodWithAGhostNode) {
    const Result result = solve(*load_problem("rod-insulated"), {.intervals = 5, .discretization = "fd"});
    expect_values(result.solution, 0, 2, {243.0278, 247.3306, 261.0994, 287.0882, 330.4946});
}

TEST(Course, RadiatingRodByShootingWithEachRootFinder) {
    for (const char* solver : {"bracket", "secant", "newton", KINSOL}) {
        const Result result = solve(*load_problem("rod-radiation"),
                                    {.tolerance = 1e-8, .discretization = "shooting", .nonlinear = solver});
        ASSERT_TRUE(result.solved()) << result.message;
        EXPECT_NEAR(result.solution(0, 0, 1), -41.74398, 6e-6) << solver;
    }
}

TEST(Course, RadiatingRodByCentralDifferencesWithEachSolver) {
    for (const char* solver : {"newton", KINSOL, "substitution", "substitution:update=lag"}) {
        const Result result =
            solve(*load_problem("rod-radiation"), {.intervals = 5, .discretization = "fd", .nonlinear = solver});
        expect_values(result.solution, 2, 2, {250.4827, 236.2962, 245.7596, 286.4921});
    }
}

TEST(Course, FirstSweepOfSubstitutionFromZero) {
    const auto rod =
        problem("0, 10", "T'' + 0.05*(200 - T) + 2.7e-9*(200^4 - T^4)", "T(0) = 300; T(10) = 400", "[guess]\nT = 0");
    expect_values(iterates(*rod, {.intervals = 5, .nonlinear = "substitution"}).at(0), 2, 2,
                  {159.2432, 97.9674, 70.4461, 226.8704});
    expect_values(iterates(*rod, {.intervals = 5, .nonlinear = "substitution:update=lag"}).at(0), 2, 2,
                  {162.4000, 99.8545, 71.4248, 240.3204});
}

TEST(Course, BarWithThomas) {
    const Result result = solve(*load_problem("bar"), {.intervals = 5, .discretization = "fd", .linear = "thomas"});
    expect_values(result.solution, 2, 2, {65.9698, 93.7785, 124.5382, 159.4795});
}

TEST(Course, FinByCentralDifferences) {
    expect_values(solve(*load_problem("fin"), {.intervals = 10, .discretization = "fd"}).solution, 0.2, 0.8,
                  {84.5628, 48.9821, 33.0239});
}

TEST(Course, FinByShootingAndAsInBvp4c) {
    for (const char* method : {"shooting", "collocation:scheme=lobatto,stages=3"}) {
        EXPECT_NEAR(solve(*load_problem("fin"), {.tolerance = 1e-8, .discretization = method}).solution(0, 0, 1),
                    -87.01987, 6e-6);
    }
}

TEST(Course, AnnularFinConvergesWithTheOrderOfItsEnd) {
    const auto fin = load_problem("annular-fin");
    const auto error = [&](const char* method, std::size_t n) {
        return true_error(*fin, solve(*fin, {.intervals = n, .discretization = method}).solution);
    };
    EXPECT_NEAR(std::log2(error("fd:boundary=one-sided", 100) / error("fd:boundary=one-sided", 200)), 1, 0.05);
    EXPECT_NEAR(std::log2(error("fd", 100) / error("fd", 200)), 2, 0.05);
}

TEST(Course, GrowthByTwoEulerSteps) {
    const auto growth = load_problem("growth");
    EXPECT_NEAR(solve(*growth, {.intervals = 2, .discretization = "shooting:integrator=euler"}).solution(0, 0, 1), 3,
                1e-12);
    EXPECT_NEAR(solve(*growth).solution(0, 0, 1), 1.65432, 6e-6);
}

TEST(Course, MixedPairByAnyMethod) {
    for (const char* method : {"fd", "shooting", "collocation"}) {
        const Result result = solve(*load_problem("mixed-pair"), {.discretization = method});
        for (const double z : {0.2, 0.9})
            EXPECT_NEAR(result.solution(z), 0.74051 * std::exp(z) + 0.25949 * std::exp(-3 * z), 2e-5);
    }
}

TEST(Course, HeatExchangerShots) {
    const auto shots =
        iterates(*load_problem("heat-exchanger"), {.tolerance = 1e-8, .nonlinear = "secant:first=100,second=105"});
    EXPECT_NEAR(shots.at(0)(10, 1), 257.9, 0.06);
    EXPECT_NEAR(shots.at(1)(10, 1), 278.7, 0.06);
    EXPECT_NEAR(shots.back()(0, 1), 110.1112, 6e-5);
    EXPECT_NEAR(shots.back()(10, 0), 106.9666, 6e-5);
}

TEST(Course, StandingWave) {
    const bvplab::Spectrum spectrum = eigenvalues(*load_problem("standing-wave"), 4, {.tolerance = 1e-10});
    ASSERT_TRUE(spectrum.solved()) << spectrum.message;
    for (int n = 1; n <= 4; ++n) {
        EXPECT_NEAR(spectrum.eigenvalues[n - 1], n * pi / 6, 1e-10);
        EXPECT_NEAR(spectrum.eigenfunctions[n - 1](0.37), std::sin(n * pi * 0.37 / 2), 1e-9);
    }
}

}  // namespace

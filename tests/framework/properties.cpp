// Seeded random problems with manufactured solutions.
#include "support/solving.hpp"

#include <bvplab/internal/problem_notes.hpp>

#include <random>

namespace {

/// y'' = a y' + b y + c y^3 with b, c >= 0, which has one solution, coupled to v' = d y - v.
struct RandomProblem {
    explicit RandomProblem(unsigned seed) {
        std::mt19937 engine(seed);
        for (double& number : numbers) number = static_cast<double>(engine() % 2001) / 1000 - 1;
    }

    /// In the variable x = length * s, with y times `size`. A negative length mirrors the interval.
    [[nodiscard]] std::unique_ptr<bvplab::Problem> scaled(double length, double size, bool is_system) const {
        const auto& r = numbers;
        const std::string text = fmt::format(R"x(
            interval = [{}, {}]
            equations = ["L^2*y'' = ({} + s)*L*y' + {}*y + {}*y^3/Y^2"{}]
            conditions = ["y(0) - {}*L*y'(0)", "y(L)"{}]
            parameters = {{L = {}, Y = {}}}
            definitions = {{s = "x/L"}})x",
                                             std::min(0.0, length), std::max(0.0, length), 3 * r[0], 5 + 5 * r[1],
                                             std::max(0.0, r[2]), is_system ? R"(, "L*v' = y/Y - v")" : "",
                                             std::max(0.0, r[3]), is_system ? R"x(, "v(0)")x" : "", length, size);
        bvplab::ReadOptions options{
            {}, {{"y", fmt::format("Y*(sin({}*s + {}) + {}*tanh(8*(s - {})))", 6 * r[4], r[5], r[6], 0.5 + r[7] / 3)}}};
        if (is_system) options.manufactured.emplace_back("v", fmt::format("exp({}*s)", 2 * r[8]));
        return bvplab::read_problem(text, "random", options);
    }

    std::array<double, 9> numbers{};
};

TEST(Properties, ManufacturedProblemsMeetTheirToleranceWithEachDiscretization) {
    for (unsigned seed = 0; seed < 24; ++seed) {
        const auto bvp = RandomProblem(seed).scaled(1, 1, seed % 2 == 0);
        for (const char* method : {"collocation", "collocation:scheme=lobatto", "collocation:stages=2", "fd",
                                   "shooting", "shooting:integrator=rk4,segments=5"}) {
            const double tolerance = std::pow(10.0, -2.0 - seed % (method == std::string("fd") ? 4 : 8));
            EXPECT_TRUE(meets_tolerance(*bvp, {.tolerance = tolerance, .discretization = method}))
                << method << ", seed " << seed;
        }
    }
}

TEST(Properties, UnitsAndDirectionDoNotMatter) {
    for (unsigned seed = 100; seed < 108; ++seed) {
        const RandomProblem random(seed);
        for (const char* method : {"collocation", "fd", "shooting:segments=4"}) {
            const bvplab::SolveOptions options{.tolerance = 1e-5, .discretization = method};
            const auto plain =
                static_cast<double>(solve(*random.scaled(1, 1, seed % 2 == 0), options).solution.mesh().intervals());
            for (const auto& [length, size] :
                 {std::pair{1e-9, 1.0}, {1e9, 1.0}, {1.0, 1e-9}, {1.0, 1e9}, {-1.0, 1.0}, {-1e9, 1e-9}}) {
                SCOPED_TRACE(fmt::format("{}, seed {}, length {}, size {}", method, seed, length, size));
                const auto bvp = random.scaled(length, size, seed % 2 == 0);
                EXPECT_TRUE(meets_tolerance(*bvp, options));
                EXPECT_NEAR(std::log2(static_cast<double>(solve(*bvp, options).solution.mesh().intervals()) / plain), 0,
                            1.2);
            }
        }
    }
}

}  // namespace

// An end is presumed smooth if its value nearly meets the reduced equation. What layer is left must still be found.
#include "support/solving.hpp"

namespace {

/// y = cos(pi x) + height exp(-x / width), whether or not the equation has a nonlinear term.
void expect_value_and_slope(double width, double height, double tolerance, int cubic) {
    const std::string exact = fmt::format("(cos(pi*x) + {}*exp(-x/{}))", height, width);
    const auto bvp = problem("0, 1",
                             fmt::format("{0}^2*y'' = y - (1 + (pi*{0})^2)*cos(pi*x)", width) +
                                 (cubic == 0 ? "" : " + y^3 - " + exact + "^3"),
                             fmt::format("y(0) = 1 + {0}; y(1) = -1 + {0}*exp(-1/{1})", height, width));
    const bvplab::Result result = solve(*bvp, {.tolerance = tolerance});
    SCOPED_TRACE(fmt::format("width {}, height {}, tolerance {}, cubic {}", width, height, tolerance, cubic));
    ASSERT_TRUE(result.solved()) << result.message;
    for (const double x : {0.0, width / 2, 3 * width, 0.5, 1.0}) {
        const double layer = height * std::exp(-x / width);
        EXPECT_NEAR(result.solution(x), std::cos(pi * x) + layer, tolerance);
        EXPECT_NEAR(result.solution(x, 0, 1), -pi * std::sin(pi * x) - layer / width, tolerance * pi);
    }
}

TEST(WeakLayers, AreFoundHoweverLow) {
    for (const double width : {1e-2, 1e-3, 1e-5}) {
        for (const double slope : {1.0, 1e-2, 1e-3, 1e-4, 1e-5, 1e-7, 1e-8, 0.0}) {
            for (const double tolerance : {1e-3, 1e-5, 1e-8}) {
                for (const int cubic : {0, 1}) expect_value_and_slope(width, slope * width, tolerance, cubic);
            }
        }
    }
}

TEST(WeakLayers, OneThatIsAbsentGetsNoIntervals) {
    const auto intervals = [](double eps) {
        return solve(*bvplab::load_problem("cash-11", {{"eps", eps}})).solution.mesh().intervals();
    };
    EXPECT_EQ(intervals(2e-7), intervals(1.0));
}

}  // namespace

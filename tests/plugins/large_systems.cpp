// Systems beyond the sizes of the unrolled kernels, and the matrices that abd has special ways for.
#include "support/solving.hpp"

namespace {

/// u_i = sin((i + 1) x / 8), with the unknown constant c = 2, in a chain whose neighbours are `step` apart.
std::unique_ptr<bvplab::Problem> nonlinear_ring(int count, int step) {
    const auto exact = [&](int i) { return fmt::format("sin({}*x/8)", i % count + 1); };
    std::string equations;
    std::string conditions = "u0'(0) = 1/8";
    std::string rest = "[unknowns]\nc = 1\n[exact]\n";
    for (int i = 0; i < count; ++i) {
        equations += fmt::format("{}u{}'' = c*u{}^3 + u{}'/2 - 2*{}^3 - {}*cos({}*x/8)/16 - ({}/8)^2*{}",
                                 i == 0 ? "" : ";", i, i, (i + step) % count, exact(i), (i + step) % count + 1,
                                 (i + step) % count + 1, i + 1, exact(i));
        conditions += fmt::format("; u{0}(0) = 0; u{0}(1) = sin({1}/8)", i, i + 1);
        rest += fmt::format("u{} = \"{}\"\n", i, exact(i));
    }
    rest += "[guess]\n";
    for (int i = 0; i < count; ++i) rest += fmt::format("u{} = \"1.1*{}\"\n", i, exact(i));
    return problem("0, 1", equations, conditions, rest);
}

TEST(LargeSystems, ARingInAnyOrderMeetsTheToleranceWithItsConstant) {
    for (const int step : {1, 7}) {
        const auto ring = nonlinear_ring(19, step);
        const bvplab::Result result = solve(*ring, {.tolerance = 1e-9});
        ASSERT_TRUE(result.solved()) << result.message;
        EXPECT_LE(true_error(*ring, result.solution), 1e-9);
        EXPECT_NEAR(result.solution.unknowns()[0], 2, 2e-9);
    }
}

TEST(LargeSystems, ThreadsChangeNoDigit) {
    const auto ring = nonlinear_ring(72, 7);
    const auto on = [&](std::size_t threads) {
        return solve(*ring, {.intervals = 2, .discretization = "collocation:stages=2", .threads = threads});
    };
    const bvplab::Result alone = on(1);
    const bvplab::Result shared = on(2);
    ASSERT_TRUE(alone.solved() && shared.solved()) << alone.message;
    for (std::size_t i = 0; i < ring->function_count(); ++i) EXPECT_EQ(shared.solution(0.3, i), alone.solution(0.3, i));
    EXPECT_THROW((void)on(0), bvplab::InputError);
}

// With h^2 q = 2 the diagonal of central differences is zero, and the discrete solution is sin(i pi / 2).
TEST(Abd, ExchangesRowsOfThreeDiagonals) {
    const auto oscillator = problem("0, 9", "y'' = -2*y", "y(0) = 0; y(9) = 1");
    const bvplab::Result result =
        solve(*oscillator, {.intervals = 9, .discretization = "fd", .linear = "abd", .estimate_error = false});
    ASSERT_TRUE(result.solved()) << result.message;
    for (int i = 0; i <= 9; ++i) EXPECT_NEAR(result.solution(i), std::sin(i * pi / 2), 1e-13);
}

}  // namespace

// Seeded random problems as they are posed, against the same rewritten by hand.
#include "support/solving.hpp"

#include <random>

namespace {

constexpr unsigned seeds = 12;
constexpr double agreement = 1e-8;

/// Texts in the parameters a, b and c, which the seed draws from [0.5, 1.5].
struct Text {
    std::string interval, equations, conditions, rest;

    [[nodiscard]] bvplab::Result solved(unsigned seed, double accuracy) const {
        std::mt19937 engine(seed);
        std::array<double, 3> drawn{};
        for (double& value : drawn) value = 0.5 + static_cast<double>(engine() % 1001) / 1000;
        const std::string parameters =
            fmt::format("\nparameters = {{a = {}, b = {}, c = {}}}", drawn[0], drawn[1], drawn[2]);
        return solve(*problem(interval, equations, conditions, rest + parameters), {.tolerance = accuracy});
    }
};

/// `place` gives the user's variable at a point of [0, 1] in the rewritten one.
void expect_agreement(const Text& posed, const Text& by_hand,
                      const std::function<double(double, const bvplab::Solution&)>& place) {
    for (unsigned seed = 0; seed < seeds; ++seed) {
        SCOPED_TRACE(seed);
        const bvplab::Result result = posed.solved(seed, agreement);
        const bvplab::Result other = by_hand.solved(seed, 1e-11);
        ASSERT_TRUE(result.solved()) << result.message;
        ASSERT_TRUE(other.solved()) << other.message;
        double size = 0;
        for (const double s : other.solution.mesh().nodes()) size = std::max(size, std::abs(other.solution(s)));
        for (const double s : {0.0, 0.13, 0.5, 0.77, 0.99})
            EXPECT_NEAR(result.solution(place(s, other.solution)), other.solution(s), agreement * size) << s;
    }
}

double same_place(double s, const bvplab::Solution& /*other*/) { return s; }

TEST(PosedProperties, AnInfiniteIntervalIsALongOne) {
    expect_agreement({"0, inf", "y'' + a*y' = b*y + c*y^3 - exp(-x^2)", "y(0) = a; y(inf)", ""},
                     {"0, 1", "y''/80^2 + a*y'/80 = b*y + c*y^3 - exp(-(80*x)^2)", "y(0) = a; y(1)", ""},
                     [](double s, const bvplab::Solution& /*other*/) { return 80 * s; });
}

TEST(PosedProperties, AnUnknownEndIsARescaling) {
    expect_agreement({"0, 'L'", "y'' = a + b*x + c*y^2", "y(0) = 1; y(L); y'(L)", "unknowns = {L = 1}"},
                     {"0, 1", "y'' = L^2*(a + b*L*x + c*y^2)", "y(0) = 1; y(1); y'(1)", "unknowns = {L = 1}"},
                     [](double s, const bvplab::Solution& other) { return s * other.unknowns()[0]; });
}

TEST(PosedProperties, IntegralsAndPointValuesAreUnknowns) {
    expect_agreement(
        {"0, 1", "y'' = a*integral(y^2) + b*y(0.3)*x + integral(y, 0, x)", "y(0) = c; integral(x*y) = 0.2", ""},
        {"0, 1", "y'' = a*p + b*q*x + u; u' = y; v' = y^2; w' = x*y",
         "y(0) = c; u(0); v(0); w(0); v(1) = p; w(1) = 0.2; y(0.3) = q", "unknowns = {p = 1, q = 1}"},
        same_place);
}

TEST(PosedProperties, LayersJumpsAndSourcesSplitTheInterval) {
    expect_agreement(
        {"0, 2", "(if(x < 1, a, 4*b)*y')' = y^3 - c*dirac(x - 1)", "y(0) = 1; y(2); y(1+) - y(1-) = 0.3", ""},
        {"0, 1", "a*y'' = y^3; 4*b*v'' = v^3", "y(0) = 1; v(1); v(0) - y(1) = 0.3; 4*b*v'(0) - a*y'(1) = -c", ""},
        same_place);
}

TEST(PosedProperties, ALinearTableIsABrokenLine) {
    expect_agreement({"0, 1", "(k(y)*y')' = -a", "y(0) = 0.2; y(1) = 1 + b",
                      "tables.k = {at = [0, 1, 4], values = [1, 3, 0], interpolation = 'linear'}"},
                     {"0, 1", "y' = q/min(1 + 2*y, 4 - y); q' = -a", "y(0) = 0.2; y(1) = 1 + b", ""}, same_place);
}

TEST(PosedProperties, ImplicitAndAlgebraicEquationsAreSolvedFor) {
    expect_agreement({"0, 1", "sinh(y'') = p; p^3 = a + b*y^2", "y(0) = c; y(1)", "algebraic = ['p']"},
                     {"0, 1", "y'' = asinh((a + b*y^2)^(1/3))", "y(0) = c; y(1)", ""}, same_place);
}

TEST(PosedProperties, FiniteIsASlopeOfZeroOnTheAxis) {
    expect_agreement({"0, 1", "y'' + (1 + a)*y'/x = b*y^2", "y(0) finite; y(1) = c", ""},
                     {"0, 1", "y'' + (1 + a)*y'/x = b*y^2", "y'(0); y(1) = c", ""}, same_place);
}

}  // namespace

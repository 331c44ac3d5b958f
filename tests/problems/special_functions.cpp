#include "support/solving.hpp"

#include <bvplab/internal/spelling.hpp>
#include <bvplab/samples.hpp>

#include <fstream>

namespace {

/// f, and its derivative by y.
std::pair<double, double> at(const std::string& f, double y) {
    const auto bvp = problem("0, 1", "y' = " + f, "y(0)");
    bvplab::Samples samples(*bvp, std::array{0.3});
    samples.z(0, 0) = y;
    samples.evaluate_with_jacobian();
    return {samples.f(0, 0), samples.jacobian(0, 0)};
}

TEST(SpecialFunctions, AgreeWithMpmathAtTheirEdges) {
    std::ifstream values(SOURCE_FOLDER "/tests/problems/special_values.txt");
    int count = 0;
    for (std::string line; std::getline(values, line); ++count) {
        const auto fields = bvplab::split(line, ';');
        const auto number = [&](std::size_t k) { return std::strtod(fields.at(k).c_str(), nullptr); };
        const auto [value, slope] = at(fields[0], number(1));
        // Within 1e-6 of 1, the rounding of 1/y alone moves asec and its kin by this much.
        const double allowed = 1e-10;
        EXPECT_NEAR(value, number(2), allowed * std::abs(number(2))) << line;
        EXPECT_NEAR(slope, number(3), allowed * std::abs(number(3))) << line;
    }
    EXPECT_GT(count, 300);
}

TEST(SpecialFunctions, TakeTheirLimitsAtPolesAndFarOut) {
    const std::vector<std::tuple<std::string, double, double>> cases{
        {"besseli(-1/3, y)", 0, HUGE_VAL}, {"besselj(-1/3, y)", 0, HUGE_VAL}, {"besselj(-4/3, y)", 0, -HUGE_VAL},
        {"besselj(1/3, y)", 0, 0},         {"bessely(0, y)", 0, -HUGE_VAL},   {"bessely(-1, y)", 0, HUGE_VAL},
        {"bessely(-1/2, y)", 0, 0},        {"besselk(-1/3, y)", 0, HUGE_VAL}, {"besselk(2, y)", 1e20, 0},
        {"besseli(2, y)", 1e20, HUGE_VAL}, {"airy_ai(y)", HUGE_VAL, 0},       {"airy_bi(y)", 200, HUGE_VAL},
        {"erfc(y)", HUGE_VAL, 0},          {"gamma(y)", 172, HUGE_VAL},       {"sech(y)", 1000, 0},
        {"atanh(y)", 1, HUGE_VAL}};
    for (const auto& [f, y, limit] : cases) EXPECT_EQ(at(f, y).first, limit) << f << " at " << y;
}

TEST(SpecialFunctions, HaveNoValueWhereTheyAreComplex) {
    for (const char* f :
         {"besselj(1/3, y)", "besseli(1/2, y)", "bessely(0, y)", "besselk(1, y)", "gamma(y)", "acosh(y)"})
        EXPECT_TRUE(std::isnan(at(f, -2).first)) << f;
}

}  // namespace

#include "graph/piecewise.hpp"
#include "graph/root_finding.hpp"
#include "support/solving.hpp"
#include "text/csv.hpp"

#include <filesystem>

namespace {

using bvplab::Piecewise;

std::string complaint_about(const std::string& text, const std::vector<std::string>& names = {}) try {
    return fmt::format("{} rows", bvplab::read_columns(text, names, "t.csv").first.size());
} catch (const bvplab::InputError& error) {
    return error.what();
}

TEST(Tables, AsSpreadsheetsSaveThem) {
    int count = 0;
    for (const auto& file : std::filesystem::directory_iterator(SOURCE_FOLDER "/tests/problems/tables")) {
        for (const char* columns : {"", ", columns = ['T', 'k']"}) {
            const auto bvp = problem(
                "0, 1", "y' = k(350) + k(1500)", "y(0)",
                fmt::format("tables.k = {{file = '{}', interpolation = 'linear'{}}}", file.path().string(), columns));
            EXPECT_NEAR(solve(*bvp).solution(1), 34, 1e-12) << file;
        }
        ++count;
    }
    EXPECT_GE(count, 7);
}

TEST(Tables, WhatIsAmbiguousOrBrokenIsNamed) {
    EXPECT_THAT(complaint_about("T;k\n1;1,250\n2;2,500\n"), HasSubstr("t.csv:2: the comma in 1,250"));
    EXPECT_THAT(complaint_about("T,k\n1,5,2,7\n2,5,3,1\n"), HasSubstr("more cells than the header"));
    EXPECT_THAT(complaint_about("T,k\n1,2\n2,n/a\n3,4\n"), HasSubstr("t.csv:3: \"n/a\""));
    EXPECT_THAT(complaint_about("T (K),T (C),k\n1,2,3\n2,3,4\n", {"T", "k"}), HasSubstr("may be"));
    EXPECT_THAT(complaint_about("T,c\n1,2\n2,3\n", {"T", "k"}), HasSubstr("It has: T; c"));
}

TEST(Tables, TheCurvesAreThoseOfSciPy) {
    const std::array x{0.0, 1.0, 2.5, 3.0, 5.0};
    const std::array y{1.0, 3.0, 2.0, 2.0, 7.0};
    const std::array places{0.4, 1.7, 2.8, 4.5};
    const std::array by_pchip{2.1456, 2.5499259259259257, 2.0, 4.953125};
    const std::array by_spline{2.300504615384615, 2.6688246153846156, 1.9455507692307692, 4.936923076923077};
    const auto pchip = Piecewise::through(x, y, Piecewise::Interpolation::pchip, Piecewise::Outside::constant);
    const auto spline = Piecewise::through(x, y, Piecewise::Interpolation::spline, Piecewise::Outside::linear);
    for (std::size_t i = 0; i < places.size(); ++i) {
        EXPECT_NEAR(pchip(places[i]), by_pchip[i], 1e-13);
        EXPECT_NEAR(spline(places[i]), by_spline[i], 1e-13);
    }
    EXPECT_EQ(pchip(9), 7);
    EXPECT_NEAR(spline(6), 7 + spline.derivative()(5 - 1e-12), 1e-9);
}

TEST(Roots, TheStartPicksOneAndTheOthersAreFound) {
    const bvplab::Equation square = [](double p) { return std::array{p * p - 4, 2 * p}; };
    EXPECT_DOUBLE_EQ(bvplab::root_from(square, -0.1), -2);
    EXPECT_NEAR(bvplab::other_root(square, -2).value_or(0), 2, 1e-9);
    EXPECT_EQ(bvplab::other_root(
                  [](double p) {
                      return std::array{p * p * p + p - 2, 3 * p * p + 1};
                  },
                  1),
              std::nullopt);
    EXPECT_TRUE(std::isnan(bvplab::root_from([](double p) { return std::array{p * p + 1, 2 * p}; }, 1)));
}

}  // namespace
